import { clamp, hash, lerp } from "../picture/noise";

/** One coordinate for each input, from 0 to 1. */
export type Point = number[];
export type Inputs = 1 | 2;

/** Bounds on each input. */
export type Box = [low: number, high: number][];

/** Heights run from 0 to this. */
export const TOP = 10;

/** Grid points along each input. The landscape and the model's maps share the grid. */
export const SIDE = { 1: 161, 2: 33 } as const;

function gridOf(inputs: Inputs): Point[] {
  const side = SIDE[inputs];
  const point = (index: number): Point => [index % side, Math.floor(index / side)].slice(0, inputs);
  return Array.from({ length: side ** inputs }, (_, index) => point(index).map((cell) => cell / (side - 1)));
}

/** Row by row, with the first input running fastest. */
export const GRID = { 1: gridOf(1), 2: gridOf(2) } as const;

export const XS = GRID[1].map(([x]) => x);

/** Interpolates values given on the grid. */
export function valueAt(values: number[], point: Point): number {
  const side = SIDE[point.length as Inputs];
  const along = (position: number, read: (cell: number) => number): number => {
    const scaled = position * (side - 1);
    const cell = Math.min(Math.floor(scaled), side - 2);
    return lerp(read(cell), read(cell + 1), scaled - cell);
  };
  const row = (y: number): number => along(point[0], (x) => values[y * side + x]);
  return point.length === 1 ? row(0) : along(point[1], row);
}

export function bump(point: Point, centre: Point, radius: number): number {
  return Math.exp(-((Math.hypot(...point.map((x, input) => x - centre[input])) / radius) ** 2) / 2);
}

/** A few hills of unequal height. */
export function randomLandscape(inputs: Inputs, seed: number): number[] {
  const count = inputs === 1 ? 4 : 6;
  const hills = Array.from({ length: count }, (_, hill) => ({
    centre: [(hill + lerp(0.25, 0.75, hash(seed, hill))) / count, lerp(0.1, 0.9, hash(seed, 10 + hill))],
    radius: lerp(0.045, 0.085, hash(seed, 20 + hill)) * inputs,
    height: lerp(0.25, 1, hash(seed, 30 + hill)),
  }));
  const heights = GRID[inputs].map((point) =>
    hills.reduce((sum, { centre, radius, height }) => sum + height * bump(point, centre, radius), 0),
  );
  const highest = Math.max(...heights);
  return heights.map((height) => lerp(1, 9, height / highest));
}

export const flatLandscape = (inputs: Inputs): number[] => GRID[inputs].map(() => 1);

/** Drags a soft brush between two `[x, height]` or `[x, y]` pairs: it pulls a curve along, or heaps up a map. */
export function brush(heights: number[], inputs: Inputs, from: Point, to: Point): number[] {
  const length = Math.hypot(...from.slice(0, inputs).map((start, input) => to[input] - start));
  const dabs = Math.max(Math.ceil(length / 0.01), 1);
  let result = heights;
  for (let dab = 1; dab <= dabs; dab++) {
    const centre = from.map((start, axis) => lerp(start, to[axis], dab / dabs));
    const [target, radius, force] = inputs === 1 ? [clamp(centre[1], 0, TOP), 0.02, 0.8] : [TOP, 0.08, 0.1];
    result = result.map((height, index) =>
      lerp(height, target, force * bump(GRID[inputs][index], centre, radius)),
    );
  }
  return result;
}
