import { hash, lerp, ramp, wave } from "./noise";
import { type Colour, css, mix } from "./palette";
import { ASPECT } from "./scene";
import { shaded, type Stage } from "./stage";

const RIDGES = 6;

interface Ridge {
  index: number;
  /** 0 for the furthest ridge, 1 for the nearest. */
  nearness: number;
  top: number;
  foot: number;
  /** The y of the skyline, from its first `octaves` scales of detail. */
  skyline: (x: number, octaves?: number) => number;
}

function ridgeAt({ scene, shore, walk }: Stage, index: number): Ridge {
  const nearness = index / (RIDGES - 1);
  const foot = shore * lerp(0.66, 1.02, nearness ** 0.9);
  const height = shore * lerp(lerp(0.2, 0.5, scene.peaks), 0.17, nearness ** 0.6);
  const sharpness = ramp(0, 0.6, scene.peaks) * lerp(1, 0.4, nearness);
  const roughness = lerp(0.16, 0.44, ramp(-0.1, 0.8, scene.peaks)) * lerp(1, 0.8, nearness);
  const frequency = lerp(lerp(2.2, 3.3, scene.peaks), 1.5, nearness);
  const skyline = (x: number, octaves = 6): number => {
    let rise = 0;
    for (let octave = 0; octave < octaves; octave++) {
      const position = (x * frequency + 1.7 * walk + 7.37 * index) * 2.3 ** octave;
      rise += roughness ** octave * (wave(position, 10 * index + octave, sharpness) - 0.5);
    }
    // The near ridges part in the middle, to open a valley.
    const valley = nearness * 0.55 * Math.cos((2 * Math.PI * x) / ASPECT);
    return foot - height * (0.55 + 0.8 * rise + valley);
  };
  return { index, nearness, top: foot - 1.05 * height, foot, skyline };
}

/** The skyline's corners from left to right, as `[x, y]`. */
function trace({ pixel }: Stage, { skyline }: Ridge): [number, number][] {
  const step = Math.max(2 * pixel, 0.003);
  return Array.from({ length: Math.ceil(ASPECT / step) + 1 }, (_, i) => [i * step, skyline(i * step)]);
}

/** Fills from a skyline to just under the one in front. Gradients are slow, so nothing hidden is painted. */
function fillBetween(
  { pen, pixel, shore }: Stage,
  behind: [number, number][],
  inFront?: [number, number][],
): void {
  pen.beginPath();
  for (const corner of behind) pen.lineTo(...corner);
  for (let i = behind.length - 1; i >= 0; i--) {
    const [x, y] = behind[i];
    pen.lineTo(x, Math.max(y, Math.min(inFront?.[i][1] ?? shore, shore)) + 3 * pixel);
  }
  pen.fill();
}

/** Lights each slope that faces the sun, between its skyline and a spur that wanders down from the summit. */
function drawSlopes(stage: Stage, ridge: Ridge): void {
  const { pen, scene, palette, sun } = stage;
  const strength = ramp(0.15, 0.8, scene.peaks) * (1 - ridge.nearness) ** 2 * lerp(0.62, 0.36, scene.mist);
  const step = 0.004;
  const shape = (x: number): number => ridge.skyline(x, 2);
  for (let summit = -0.2; summit < ASPECT + 0.2; summit += step) {
    const y = shape(summit);
    if (y >= shape(summit - step) || y > shape(summit + step)) continue;
    const side = summit < sun.x ? 1 : -1;
    let saddle = summit;
    while (Math.abs(saddle - summit) < 0.5 && shape(saddle + side * step) >= shape(saddle))
      saddle += side * step;
    pen.beginPath();
    for (let x = saddle; side * (x - summit) > 0; x -= side * step) pen.lineTo(x, ridge.skyline(x));
    const drop = ridge.foot - y;
    const stream = Math.round(10 * y) + ridge.index;
    for (let t = 0; t <= 1; t += 0.04) {
      const wander = 0.3 * (wave(t * 5, stream, 1) - 0.5) + 0.1 * (wave(t * 17, stream, 1) - 0.5);
      pen.lineTo(summit + drop * (Math.sqrt(t) * wander + side * 0.12 * t), ridge.skyline(summit) + drop * t);
    }
    pen.lineTo(saddle + side * 0.3 * drop, ridge.foot);
    const lit = mix(palette.horizon, palette.sun, 0.3);
    const gradient = pen.createLinearGradient(0, y, 0, y + 0.85 * drop);
    pen.fillStyle = shaded(gradient, css(lit, strength), css(lit, strength * 0.35), css(lit, 0));
    pen.fill();
  }
}

function drawPine(pen: Stage["pen"], x: number, y: number, height: number, tiers: number): void {
  const stream = Math.round(1000 * x);
  const bough = (tier: number, side: number): [number, number][] => {
    const t = tier / tiers;
    const reach = side * height * 0.21 * t * lerp(0.7, 1.2, hash(side * tier, stream));
    const level = y - height * (1 - 0.88 * t);
    return [
      [x + reach, level],
      [x + reach * (tier === tiers ? 0.1 : 0.35), level - (0.1 * height) / tiers],
    ];
  };
  const flank = (side: number): [number, number][] => [
    ...Array.from({ length: tiers }, (_, tier) => bough(tier + 1, side)).flat(),
    [x + side * height * 0.02, y + 0.1 * height],
  ];
  pen.beginPath();
  pen.moveTo(x, y - height);
  for (const corner of [...flank(1), ...flank(-1).reverse()]) pen.lineTo(...corner);
  pen.fill();
}

/** Pines grow in stands, which spread and join as the forest thickens. */
function drawForest({ pen, scene, pixel, shore, walk }: Stage, { index, nearness, skyline }: Ridge): void {
  const tallest = 0.012 + 0.17 * nearness ** 4;
  const spacing = 0.002 + tallest * 0.13;
  for (let tree = 0; tree * spacing < ASPECT; tree++) {
    const x = (tree + hash(tree, index)) * spacing;
    const soil = 0.8 * wave(5 * x + walk, 70 + index) + 0.2 * hash(tree, 80 + index);
    const growth = ramp(0, 0.25, 1.15 * scene.forest - soil - 0.25 * (1 - nearness));
    const aside = lerp(1, lerp(0.45, 1.35, ramp(0.1, 0.7, Math.abs(x - ASPECT / 2))), nearness);
    const height = tallest * growth * aside * lerp(0.5, 1, hash(tree, 90 + index));
    const y = skyline(x) + 0.12 * height;
    if (height < 1.5 * pixel || y > shore + 0.1 * height) continue;
    drawPine(pen, x, y, height, Math.min(Math.ceil(height / pixel / 7), 13));
  }
}

export function drawLand(stage: Stage): void {
  const { pen, scene, palette } = stage;
  const ridges = Array.from({ length: RIDGES }, (_, index) => ridgeAt(stage, index));
  const skylines = ridges.map((ridge) => trace(stage, ridge));
  for (const ridge of ridges) {
    const { index, nearness } = ridge;
    const rock = mix(palette.far, palette.near, nearness ** 1.15);
    const crest: Colour = mix(rock, palette.fog, lerp(0.05, 0.5, scene.mist) * (1 - nearness) ** 1.5);
    const haze = lerp(0.3, 1, scene.mist) * (1 - nearness ** 3) * lerp(1, 0.75, nearness);
    const fade = [0, 0.08, 0.45, 1].map((t) => css(mix(crest, palette.fog, t * haze)));
    pen.fillStyle = shaded(pen.createLinearGradient(0, ridge.top, 0, ridge.foot + 0.02), ...fade);
    fillBetween(stage, skylines[index], skylines.at(index + 1));
    if (index >= 2) drawForest(stage, ridge);
    if (index <= 2) drawSlopes(stage, ridge);
  }
}
