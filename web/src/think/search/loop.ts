import { Optimizer, type Trial } from "nninf";
import { type Point, TOP, valueAt } from "../landscape";
import { lengthOf, type Observation, type Run } from "./run";

type Params = Record<string, number>;

export const NAMES = ["x", "y"];

export const toParams = (point: Point): Params =>
  Object.fromEntries(point.map((x, input) => [NAMES[input], x]));

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const identityOf = ({ inputs, method, seed, heights }: Run): unknown => [inputs, method, seed, heights];

/** A plain ask/tell loop. An ask depends on the asks before it, so a run that changes is made again. */
export class Loop {
  readonly optimizer: Optimizer<Params>;
  readonly observations: Observation[] = [];
  /** The trial of each observation. */
  readonly ids: number[] = [];
  private pending?: Trial<Params>;

  private constructor(private readonly first: Run) {
    const { inputs, method, seed } = first;
    this.optimizer = new Optimizer(
      {
        objectives: [{ name: "height", goal: "maximize", range: [0, TOP] }],
        parameters: NAMES.slice(0, inputs).map((name) => ({ name, type: "real", low: 0, high: 1 })),
      },
      { method, seed },
    );
  }

  /** The loop at the end of `run`, before its next ask. It carries on with `earlier`, or else closes it. */
  static after(run: Run, earlier?: Loop): Loop {
    const loop = earlier?.leadsTo(run) ? earlier : new Loop(run);
    while (loop.observations.length < lengthOf(run)) loop.step(run);
    if (loop !== earlier) earlier?.optimizer.close();
    return loop;
  }

  ask(): Trial<Params> & { point: Point } {
    const trial = (this.pending ??= this.optimizer.ask());
    return { ...trial, point: NAMES.slice(0, this.first.inputs).map((name) => trial.params[name]) };
  }

  private leadsTo(run: Run): boolean {
    const told = this.observations.length;
    return (
      same(identityOf(this.first), identityOf(run)) &&
      told + (this.pending ? 1 : 0) <= lengthOf(run) &&
      (run.heights !== undefined || same(this.observations, run.answers.slice(0, told)))
    );
  }

  private step(run: Run): void {
    const { id, point } = this.ask();
    const seen = run.heights
      ? { point, value: valueAt(run.heights, point) }
      : run.answers[this.observations.length];
    if (same(seen.point, point)) {
      this.optimizer.tell(id, seen.value);
      this.ids.push(id);
    } else {
      // The visitor gave this answer to another method's query.
      this.optimizer.cancel(id);
      this.ids.push(this.optimizer.add(toParams(seen.point), seen.value).id);
    }
    this.observations.push(seen);
    this.pending = undefined;
  }
}
