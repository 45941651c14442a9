import { checkSize, refuse } from "./checks.js";
import { NninfError } from "./error.js";
import { Optimizer } from "./optimizer.js";
import { init } from "./runtime.js";
import type { Options, Parameter } from "./types.js";

export interface Result {
  /** The best point, */
  x: number[];
  /** its value, */
  fun: number;
  /** and the number of evaluations. */
  nfev: number;
}

/**
 * Minimises `f` over a box of `[low, high]` pairs in `budget` evaluations, by default 100. `f` may be
 * asynchronous. NaN or an infinity is a failed evaluation. What `f` throws passes on.
 */
export async function minimize(
  f: (x: number[]) => number | Promise<number>,
  bounds: readonly (readonly [number, number])[],
  { budget = 100, ...options }: Omit<Options, "goal"> & { budget?: number } = {},
): Promise<Result> {
  checkSize("budget", budget, 1);
  if ("goal" in options && options.goal !== "minimize") refuse("goal", options.goal, "left out of minimize");
  await init();
  const parameters = bounds.map(([low, high], i): Parameter => ({ name: `x${i}`, type: "real", low, high }));
  const toArray = (params: Record<string, number>): number[] => parameters.map(({ name }) => params[name]);
  const optimizer = new Optimizer<Record<string, number>>({ parameters }, options);
  try {
    for (let evaluations = 0; evaluations < budget; evaluations++) {
      const trial = optimizer.ask();
      optimizer.tell(trial, await f(toArray(trial.params)));
    }
    const { best } = optimizer;
    if (!best) throw new NninfError("invalidInput", `all ${budget} evaluations failed`);
    return { x: toArray(best.params), fun: best.value, nfev: budget };
  } finally {
    optimizer.close();
  }
}
