import { lerp, ramp } from "./noise";
import type { Scene } from "./scene";

/** In Oklab, where a straight mix looks even. */
export type Colour = readonly [lightness: number, a: number, b: number];

export interface Palette {
  zenith: Colour;
  horizon: Colour;
  sun: Colour;
  /** The furthest land, and the nearest. */
  far: Colour;
  near: Colour;
  fog: Colour;
}

function polar(lightness: number, chroma: number, degrees: number): Colour {
  const angle = (degrees * Math.PI) / 180;
  return [lightness, chroma * Math.cos(angle), chroma * Math.sin(angle)];
}

export function mix(from: Colour, to: Colour, t: number): Colour {
  return [lerp(from[0], to[0], t), lerp(from[1], to[1], t), lerp(from[2], to[2], t)];
}

export function css([lightness, a, b]: Colour, opacity = 1): string {
  return `oklab(${lightness.toFixed(4)} ${a.toFixed(4)} ${b.toFixed(4)} / ${opacity.toFixed(3)})`;
}

/** Interpolates evenly spaced keys at `t` in [0, 1]. */
function along(t: number, ...keys: number[]): number {
  const position = t * (keys.length - 1);
  const index = Math.min(Math.floor(position), keys.length - 2);
  return lerp(keys[index], keys[index + 1], position - index);
}

/** Cool shadows against a warm glow. The hues skip dark yellow, which looks like mud. */
export function paletteOf({ hue, light, colour }: Scene): Palette {
  const shade = along(hue, 30, -15, -58, -95, -132, -178);
  const glow = along(hue, 72, 48, 22, 55, 88, 108);
  const chroma = lerp(0.03, along(hue, 0.16, 0.15, 0.15, 0.115), colour);
  const afterglow = lerp(shade + 35, glow, ramp(-0.75, 0.35, light));
  const horizon = polar(
    along(light, 0.56, 0.79, 0.88, 0.96),
    chroma * along(light, 0.9, 1.15, 1, 0.5),
    afterglow,
  );
  const far = polar(along(light, 0.36, 0.52, 0.63, 0.72), chroma * 0.85, shade + 8);
  return {
    zenith: polar(
      along(light, 0.17, 0.35, 0.58, 0.79),
      chroma * along(light, 0.5, 0.85, 0.9, 0.7),
      shade - 10,
    ),
    horizon,
    sun: polar(0.985, chroma * 0.25, 95),
    far,
    near: polar(along(light, 0.12, 0.17, 0.22, 0.3), chroma * along(light, 0.25, 0.55), shade - 14),
    fog: mix(horizon, far, 0.25),
  };
}
