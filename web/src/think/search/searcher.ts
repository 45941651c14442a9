// What the worker answers about a run. Every choice is the library's.
import type { Intervals, Prediction } from "nninf";
import { lerp } from "../../picture/noise";
import { type Box, GRID, type Point } from "../landscape";
import { Loop, NAMES, toParams } from "./loop";
import { type Method, METHODS } from "./methods";
import type { DrawnRun, Observation, Run } from "./run";

export interface Thought {
  observations: Observation[];
  next: Point;
  reason?: string;
  /** The trust region that `next` was sought in, if there was one. */
  region?: Box;
  /** On the grid. Random search has no model, and neither has a method with no observation. */
  model?: Prediction & Intervals;
  /** On a grid that spans the region, or else the whole space. Absent unless a model chose `next`. */
  acquisition?: number[];
}

let shown: Loop | undefined;
const racers = new Map<Method, Loop>();

export function think(run: Run): Thought {
  shown = Loop.after(run, shown);
  const { optimizer, observations } = shown;
  const grid = GRID[run.inputs];
  const hasModel = run.method !== "random" && observations.length > 0;

  // These describe the next ask, so they come before it.
  const bounds = optimizer.trustRegion();
  const region = bounds ? NAMES.slice(0, run.inputs).map((name) => bounds[name]) : undefined;
  const searched = region ? grid.map((point) => point.map((x, input) => lerp(...region[input], x))) : grid;
  const acquisition = hasModel ? optimizer.acquisition(searched.map(toParams)) : undefined;
  const rows = grid.map(toParams);
  const model = hasModel ? { ...optimizer.predict(rows), ...optimizer.intervals(rows) } : undefined;

  const { point: next, reason } = shown.ask();
  const guided = reason !== "opening design" && reason !== "at random";
  return { observations, next, reason, region, model, acquisition: guided ? acquisition : undefined };
}

/** The influence at `point` of each observation of the last thought, in their order. */
export function influencesAt(point: Point): number[] {
  // The pointer may be a thought behind.
  if (shown?.observations[0]?.point.length !== point.length) return [];
  const influences = shown.optimizer.explain(toParams(point));
  return shown.ids.map((id) => influences.find(({ trial }) => trial.id === id)?.influence ?? 0);
}

/** The results of each of the METHODS, given the same landscape, seed and number of queries. */
export function race(run: DrawnRun): number[][] {
  return METHODS.map(({ name: method }) => {
    const loop = Loop.after({ ...run, method }, racers.get(method));
    racers.set(method, loop);
    return loop.observations.map(({ value }) => value);
  });
}
