// What the page asks the model. Each question may need a fit, so none is part of a study's view.
import type { HeldOut, Optimizer, Parameter, Params, Space, Suspect, Trial } from "nninf";
import { isLive } from "./results";
import { activeSettings, isCompared, keepsRules, outcomesOf, own, type Setting } from "./space";

/** With fewer results of an outcome, what the model says of it is mostly chance. */
export const ENOUGH = 6;
const MOST_EFFECTS = 12;
/** Enough for a smooth curve the width of the margin. */
const SWEEP_POINTS = 25;

/** The model's median, and its 95% interval. */
export interface Estimate {
  mean: number;
  low: number;
  high: number;
}

export interface Verdict {
  /** The best trial, or with several objectives the front. */
  front: Trial[];
  /** Suspects that would be on it. */
  doubted: Trial[];
  /** While no trial is feasible. */
  nearest: Trial | null;
  /** Of the true first outcome at the head of the front. */
  estimate?: Estimate;
  suspects: Suspect[];
  /** Of one measurement, by outcome and then by the id of a pending trial. */
  expected: Map<string, Map<number, Estimate>>;
}

export interface Effect {
  parameter: Parameter;
  share: number;
  /** The trial whose other settings are kept. */
  through?: Trial;
  curve: (Estimate & { setting: Setting })[];
}

export interface Insight {
  outcome: string;
  effects: Effect[];
  heldOut: HeldOut[];
}

function estimates(optimizer: Optimizer, points: Params[], outcome: string, noise = false): Estimate[] {
  if (points.length === 0) return [];
  const { low, high } = optimizer.intervals(points, { outcome, noise });
  return optimizer.predict(points, { outcome }).mean.map((mean, i) => ({ mean, low: low[i], high: high[i] }));
}

/** Without the parameters that the space has dropped. */
const pointOf = (space: Space, { params }: Trial): Params =>
  activeSettings(space, ({ name }) => own(params, name));

function leadersOf(optimizer: Optimizer): Pick<Verdict, "front" | "doubted" | "nearest"> {
  const { trustedPareto: front, pareto, nearestToFeasible: nearest } = optimizer;
  optimizer.takeWarnings(); // that none is feasible, or one is past a limit, which the page says in place
  return { front, doubted: pareto.filter(({ id }) => front.every((trial) => trial.id !== id)), nearest };
}

export function verdictOf(optimizer: Optimizer): Verdict {
  const { space, trials, pending } = optimizer;
  const outcomes = outcomesOf(space);
  const modelled = outcomes.filter(
    (outcome) => trials.filter(({ values }) => own(values, outcome) !== undefined).length >= ENOUGH,
  );
  const leaders = leadersOf(optimizer);
  const points = (among: Trial[]): Params[] => among.map((trial) => pointOf(space, trial));
  const expect = (outcome: string): Map<number, Estimate> =>
    new Map(estimates(optimizer, points(pending), outcome, true).map((each, i) => [pending[i].id, each]));
  const head = modelled.includes(outcomes[0]) ? leaders.front.slice(0, 1) : [];
  return {
    ...leaders,
    estimate: estimates(optimizer, points(head), outcomes[0]).at(0),
    suspects: isCompared(space) ? [] : optimizer.suspects(),
    expected: new Map(modelled.map((outcome) => [outcome, expect(outcome)])),
  };
}

function sweep(parameter: Parameter): readonly Setting[] {
  if (parameter.type === "array") return [];
  if (parameter.type === "boolean") return [false, true];
  if ("values" in parameter) return parameter.values;
  const { low, high, log, step = parameter.type === "integer" ? 1 : 0 } = parameter;
  const settings = Array.from({ length: SWEEP_POINTS }, (_, i) => {
    const share = i / (SWEEP_POINTS - 1);
    const value = log ? low * (high / low) ** share : low + (high - low) * share;
    return step ? low + step * Math.round((value - low) / step) : Math.min(value, high);
  });
  return [...new Set(settings)].filter((setting) => setting <= high);
}

export function insightInto(optimizer: Optimizer, outcome: string): Insight {
  const { space, trials } = optimizer;
  const { front, nearest } = leadersOf(optimizer);
  const ranked = [...front, ...(nearest ? [nearest] : []), ...trials.filter(isLive).reverse()];
  const firstWith = (name: string): Trial | undefined =>
    ranked.find(({ params }) => own(params, name) !== undefined);

  const effectOf = (parameter: Parameter, share: number): Effect => {
    const through = firstWith(parameter.name);
    // A parameter that the sweep makes active is as in the best trial that has it.
    const kept = (other: Parameter): Setting | undefined =>
      own(through?.params, other.name) ??
      own(firstWith(other.name)?.params, other.name) ??
      sweep(other).at(0);
    const points = sweep(parameter)
      .map((setting) => activeSettings(space, (each) => (each === parameter ? setting : kept(each))))
      .filter((point) => own(point, parameter.name) !== undefined && keepsRules(space, point));
    const curve = estimates(optimizer, points, outcome).map((estimate, i) => ({
      ...estimate,
      setting: points[i][parameter.name],
    }));
    return { parameter, share, through, curve };
  };

  const parameters = new Map(space.parameters.map((parameter) => [parameter.name, parameter]));
  return {
    outcome,
    effects: optimizer
      .importance({ outcome })
      .slice(0, MOST_EFFECTS)
      .map(({ name, share }) => effectOf(parameters.get(name)!, share)),
    heldOut: isCompared(space) ? [] : optimizer.leaveOneOut({ outcome }),
  };
}
