import type { Point } from "./landscape";
import type { Pointing } from "./Surface";
import type { Thought } from "./thinker";

/** What the figures for one input and for two are both given. */
export interface FigureProps extends Pointing {
  thought: Thought;
  landscape?: number[];
  /** Of each observation, at the spot. */
  influences?: number[];
  onAnswer: (value: number) => void;
  onBrush: (from: Point, to: Point) => void;
}

/** Stretches values over [0, 1], since each method's acquisition has a scale of its own. */
export function stretched(values: number[]): number[] {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  return values.map((value) => (Number.isFinite(value) && high > low ? (value - low) / (high - low) : 0));
}
