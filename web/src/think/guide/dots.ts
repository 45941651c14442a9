// The guide's example: two hills, of which the higher lies in a gap between the observations.
import { bump } from "../landscape";

export interface Dot {
  x: number;
  value: number;
}

export const HIDDEN_SUMMIT = 0.66;

export const truthAt = (x: number): number =>
  1.2 + 5.5 * bump([x], [0.19], 0.09) + 6.5 * bump([x], [HIDDEN_SUMMIT], 0.12);

export const DOTS: Dot[] = [0.03, 0.1, 0.18, 0.26, 0.34, 0.44, 0.85, 0.96].map((x) => ({
  x,
  value: truthAt(x),
}));

/** A standard error at which the curve misses the dots by enough to see, and still follows the hill. */
export const LOOSE_ERROR = 0.8;
/** One at which it seems to pass through them. */
export const TIGHT_ERROR = 0.05;

/** Each dot has a hue, which its curves and layers share. */
export const colourOf = (index: number): string => `var(--dot-${index + 1})`;
