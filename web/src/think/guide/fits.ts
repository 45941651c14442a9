// What the worker answers for the guide. It only multiplies and adds what the library returns.
// Curves are on the grid. `gp-lcb` and `gp-inf` fit the same mean, and differ only in σ.
import { type Method, Optimizer, type Prediction } from "nninf";
import { XS } from "../landscape";
import { type Dot, DOTS, LOOSE_ERROR } from "./dots";

type Curve = number[];
type Model = Optimizer<{ x: number }>;

/** A change to the dots. */
export interface Refit {
  before: Curve;
  /** From a new fit to the changed dots. */
  after: Curve;
  /** From the old fit alone. */
  forecast: Curve;
}

/** σ, and what it is made of. */
export interface Spread extends Prediction {
  residuals: number[];
  /** Each dot's term. Their squares, times `factor`, are the dots' part of σ². */
  terms: Curve[];
  factor: number;
  /** The rest of the mended σ². */
  anchors?: Curve;
}

const ROWS = XS.map((x) => ({ x }));
const SPACE = { parameters: [{ name: "x", type: "real", low: 0, high: 1 }] } as const;

function fitted<Result>(
  dots: Dot[],
  { stderr, ...options }: { method: Method; stderr?: number; seed?: number },
  read: (model: Model) => Result,
): Result {
  const model: Model = new Optimizer(SPACE, { goal: "maximize", seed: 0, ...options });
  try {
    model.addAll(dots.map(({ x, value }) => ({ params: { x }, value, stderr })));
    return read(model);
  } finally {
    model.close();
  }
}

const LOOSE = { method: "gp-lcb", stderr: LOOSE_ERROR };

const meanOf = (model: Model): Curve => model.predict(ROWS).mean;
const scaled = (curve: Curve, factor: number): Curve => curve.map((y) => y * factor);

function residualsOf(model: Model, dots: Dot[]): number[] {
  const { mean } = model.predict(dots.map(({ x }) => ({ x })));
  return dots.map(({ value }, dot) => value - mean[dot]);
}

/** For each dot, how much higher the curve is with it than without. */
function explained(model: Model): Curve[] {
  const curves = model.trials.map((): Curve => []);
  for (const row of ROWS)
    for (const { trial, influence } of model.explain(row)) curves[trial.id].push(influence);
  return curves;
}

/** `explain` is a dot's pull times its leave-one-out residual. This puts `amounts` in place of the latter. */
function pullsTimes(model: Model, amounts: number[]): Curve[] {
  const curves = explained(model);
  return model
    .leaveOneOut()
    .map(({ id, value, mean }) => scaled(curves[id], amounts[id] === 0 ? 0 : amounts[id] / (value - mean)));
}

const pullsOf = (model: Model): Curve[] =>
  pullsTimes(
    model,
    DOTS.map(() => 1),
  );

/** Gives the dots other heights. */
export function refitMoved(moved: Dot[]): Refit & { pulls: Curve[] } {
  const { before, pulls } = fitted(DOTS, LOOSE, (model) => ({
    before: meanOf(model),
    pulls: pullsOf(model),
  }));
  const forecast = before.map((y, at) =>
    pulls.reduce((sum, pull, dot) => sum + pull[at] * (moved[dot].value - DOTS[dot].value), y),
  );
  return { before, after: fitted(moved, LOOSE, meanOf), forecast, pulls };
}

/** Leaves one dot out, or none. */
export function refitWithout(removed?: number): Refit & { residuals: number[]; influences: Curve[] } {
  const others = DOTS.filter((_, dot) => dot !== removed);
  return fitted(DOTS, LOOSE, (model) => {
    const before = meanOf(model);
    const residuals = residualsOf(model, DOTS);
    const forecast =
      removed === undefined ? before : explained(model)[removed].map((lift, at) => before[at] - lift);
    return {
      before,
      after: fitted(others, LOOSE, meanOf),
      forecast,
      residuals,
      influences: pullsTimes(model, residuals),
    };
  });
}

/** The paper's σ for the Gaussian process. */
export function paperSpread(dots: Dot[], stderr: number): Spread {
  return fitted(dots, { method: "gp-inf", stderr }, (model) => {
    const residuals = residualsOf(model, dots);
    return { ...model.predict(ROWS), residuals, terms: pullsTimes(model, residuals), factor: dots.length };
  });
}

/** The paper's σ for its network. There `explain` is the influence itself, and σ samples up to eight dots: all. */
export function networkSpread(seed: number): Spread {
  return fitted(DOTS, { method: "nn-inf", seed }, (model) => ({
    ...model.predict(ROWS),
    residuals: residualsOf(model, DOTS),
    terms: explained(model),
    factor: DOTS.length,
  }));
}

/** The σ of the damped curvature, in which every residual is at the noise level. */
export function mendedSpread(stderr: number): Spread {
  return fitted(DOTS, { method: "gp-lcb", stderr }, (model) => {
    const { mean, sigma } = model.predict(ROWS);
    const noise = Math.sqrt(model.predict([ROWS[0]], { noise: true }).sigma[0] ** 2 - sigma[0] ** 2);
    const terms = pullsOf(model).map((pull) => scaled(pull, noise));
    const anchors = sigma.map((total, at) => terms.reduce((rest, term) => rest - term[at] ** 2, total ** 2));
    return { mean, sigma, residuals: residualsOf(model, DOTS), terms, factor: 1, anchors };
  });
}
