// Fixed randomness, so that a scene always gives the same picture and a nearby scene a similar one.

export const lerp = (from: number, to: number, t: number): number => from + (to - from) * t;

export const clamp = (value: number, low = 0, high = 1): number => Math.min(Math.max(value, low), high);

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function ramp(from: number, to: number, value: number): number {
  const t = clamp((value - from) / (to - from));
  return t * t * (3 - 2 * t);
}

/** A number in [0, 1) for each pair of integers. */
export function hash(index: number, stream: number): number {
  let bits = Math.imul(index, 0x9e3779b1) ^ Math.imul(stream + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** A curve in [0, 1] that turns at the integers: in waves at `sharpness` 0, in corners at 1. */
export function wave(x: number, stream: number, sharpness = 0): number {
  const cell = Math.floor(x);
  // Crests and troughs alternate, so that no stretch is flat.
  const knot = (index: number): number => 0.55 * hash(index, stream) + 0.45 * (index & 1);
  return lerp(knot(cell), knot(cell + 1), lerp(ramp(0, 1, x - cell), x - cell, sharpness));
}
