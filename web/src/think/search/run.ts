// What determines a search: the page holds this, and the worker makes the queries from it.
import type { Inputs, Point } from "../landscape";
import type { Method } from "./methods";

export interface Observation {
  point: Point;
  value: number;
}

interface Setup {
  inputs: Inputs;
  method: Method;
  seed: number;
}

/** A landscape answers the first `count` queries. */
export interface DrawnRun extends Setup {
  heights: number[];
  count: number;
}

/** The visitor has answered. */
export interface AnsweredRun extends Setup {
  heights?: undefined;
  answers: Observation[];
}

export type Run = DrawnRun | AnsweredRun;

export const lengthOf = (run: Run): number => (run.heights ? run.count : run.answers.length);
