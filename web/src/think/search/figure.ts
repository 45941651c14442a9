import { clamp } from "../../picture/noise";
import type { Point } from "../landscape";
import type { Pointing } from "../Surface";
import type { Thought } from "./searcher";

/** What the figures for one input and for two are both given. */
export interface FigureProps extends Pointing {
  thought: Thought;
  landscape?: number[];
  /** Of each observation, at the spot. */
  influences?: number[];
  onAnswer: (value: number) => void;
  onBrush: (from: Point, to: Point, begins: boolean) => void;
}

/** A logarithmic acquisition plunges beside each result, which would flatten all the rest. */
const SHARE_CUT_OFF = 0.3;

/** Stretches the higher values over [0, 1], since each ask's acquisition has a scale of its own. */
export function stretched(values: number[]): number[] {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [low, high] = [sorted[Math.floor(SHARE_CUT_OFF * sorted.length)], sorted[sorted.length - 1]];
  return values.map((value) =>
    Number.isFinite(value) && high > low ? clamp((value - low) / (high - low)) : 0,
  );
}

export function acquisitionTitle({ acquisition, region }: Thought): string {
  if (!acquisition) return "No acquisition: no model chose this query";
  return region ? "Acquisition in the trust region, magnified" : "Acquisition: how much it wants each place";
}

/** Where the next query lies, as fractions of what was searched. */
export const nextWithinSearched = ({ next, region }: Thought): Point =>
  region ? region.map(([low, high], input) => (next[input] - low) / (high - low)) : next;
