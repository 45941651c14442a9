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
 * asynchronous. NaN or an infinity is a failed evaluation. What `f` throws passes on. It stops early at a
 * value of `target` or less, or once a `gain` of that size is unlikely. Warnings go to `console.warn`.
 */
export async function minimize(
  f: (x: number[]) => number | Promise<number>,
  bounds: readonly (readonly [number, number])[],
  {
    budget = 100,
    target,
    gain,
    ...options
  }: Omit<Options, "goal"> & { budget?: number; target?: number; gain?: number } = {},
): Promise<Result> {
  checkSize("budget", budget, 1);
  if (target !== undefined && !Number.isFinite(target)) refuse("target", target, "a finite number");
  if ("goal" in options && options.goal !== "minimize") refuse("goal", options.goal, "left out of minimize");
  await init();
  const parameters = bounds.map(([low, high], i): Parameter => ({ name: `x${i}`, type: "real", low, high }));
  const toArray = (params: Record<string, number>): number[] => parameters.map(({ name }) => params[name]);
  const optimizer = new Optimizer<Record<string, number>>({ parameters }, options);
  const showWarnings = (): void => {
    for (const warning of optimizer.takeWarnings()) console.warn(`nninf: ${warning}`);
  };
  try {
    let nfev = 0;
    while (nfev < budget && !(gain !== undefined && optimizer.canStop(gain, budget - nfev))) {
      const trial = optimizer.ask({ remaining: budget - nfev++ });
      showWarnings();
      const value = await f(toArray(trial.params));
      optimizer.tell(trial, value);
      const isGoodEnough = target !== undefined && optimizer.hasReached(target);
      if (isGoodEnough) return { x: toArray(trial.params), fun: value, nfev };
    }
    const { best } = optimizer;
    if (!best) throw new NninfError("invalidInput", `all ${budget} evaluations failed`);
    return { x: toArray(best.params), fun: best.value, nfev };
  } finally {
    showWarnings();
    optimizer.close();
  }
}
