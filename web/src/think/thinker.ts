import { type Intervals, Optimizer, type Prediction } from "nninf";
import { GRID, type Inputs, type Point, TOP } from "./landscape";

export interface Observation {
  point: Point;
  value: number;
}

export interface Question {
  inputs: Inputs;
  method: "auto" | "nn-inf" | "random";
  beta: number;
  rank: number;
  seed: number;
  observations: Observation[];
}

export interface Thought {
  question: Question;
  next: Point;
  reason?: string;
  /** On the grid. Random search has no model, and neither has a method with no observation. */
  model?: Prediction & Intervals & { acquisition: number[] };
}

const NAMES = ["x", "y"];

const toParams = (point: Point): Record<string, number> =>
  Object.fromEntries(point.map((x, input) => [NAMES[input], x]));

let optimizer: Optimizer<Record<string, number>> | undefined;

export const thinker = {
  /** Starts afresh from the observations, so that every method can be shown the same ones. */
  think(question: Question): Thought {
    const { inputs, method, beta, rank, seed, observations } = question;
    const names = NAMES.slice(0, inputs);
    const initialSamples = 1 + 2 * inputs;
    optimizer?.close();
    optimizer = new Optimizer(
      {
        objectives: [{ name: "height", range: [0, TOP] }],
        parameters: names.map((name) => ({ name, type: "real", low: 0, high: 1 })),
      },
      { goal: "maximize", method, beta, seed, initialSamples, paper: { rank } },
    );
    optimizer.addAll(observations.map(({ point, value }) => ({ params: toParams(point), value })));
    const grid = GRID[inputs].map(toParams);
    const model =
      method === "random" || observations.length === 0
        ? undefined
        : {
            ...optimizer.predict(grid),
            ...optimizer.intervals(grid),
            acquisition: optimizer.acquisition(grid),
          };
    const { params, reason } = optimizer.ask();
    return { question, model, next: names.map((name) => params[name]), reason };
  },

  /** The influence at `point` of each observation of the last thought, in their order. */
  influences(point: Point): number[] {
    const influences: number[] = [];
    for (const { trial, influence } of optimizer?.explain(toParams(point)) ?? [])
      influences[trial.id] = influence;
    return Array.from(influences, (influence) => influence ?? 0);
  },
};
