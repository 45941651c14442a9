import { checkSize, refuse } from "./checks.js";
import { NninfError } from "./error.js";
import { Optimizer } from "./optimizer.js";
import { call, callForJson, init, library } from "./runtime.js";
import type { Options, Parameter, Trial } from "./types.js";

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
 * value of `target` or less, or once a `gain` of that size is unlikely. After `patience` failures in a row, it
 * checks for an outage. Warnings go to `console.warn`.
 */
export async function minimize(
  f: (x: number[]) => number | Promise<number>,
  bounds: readonly (readonly [number, number])[],
  {
    budget = 100,
    target,
    gain,
    patience = 0,
    ...options
  }: Omit<Options, "goal"> & { budget?: number; target?: number; gain?: number; patience?: number } = {},
): Promise<Result> {
  checkSize("budget", budget, 1);
  if (target !== undefined && !Number.isFinite(target)) refuse("target", target, "a finite number");
  if (gain !== undefined && !Number.isFinite(gain)) refuse("gain", gain, "a finite number");
  checkSize("patience", patience);
  if ("goal" in options && options.goal !== "minimize") refuse("goal", options.goal, "left out of minimize");
  await init();
  const parameters = bounds.map(([low, high], i): Parameter => ({ name: `x${i}`, type: "real", low, high }));
  const toArray = (params: Record<string, number>): number[] => parameters.map(({ name }) => params[name]);
  const optimizer = new Optimizer<Record<string, number>>({ parameters }, options);
  const showWarnings = (): void => {
    for (const warning of optimizer.takeWarnings()) console.warn(`nninf: ${warning}`);
  };
  let run = 0;
  try {
    run = optimizer.startRun({ budget, target, gain, patience });
    let nfev = 0;
    for (
      let trial;
      (trial = callForJson<Trial<Record<string, number>> | null>("run_next_json", run, null, null));
      nfev++
    ) {
      showWarnings();
      optimizer.tell(trial, await f(toArray(trial.params)));
      call("run_release", run, trial.id);
    }
    call("run_finish", run, 0);
    const { best } = optimizer;
    if (!best) throw new NninfError("invalidInput", `all ${nfev} evaluations failed`);
    return { x: toArray(best.params), fun: best.value, nfev };
  } finally {
    showWarnings();
    library()._nninf_run_free(run);
    optimizer.close();
  }
}
