import { lerp } from "./noise";
import { type Palette, paletteOf } from "./palette";
import type { Scene } from "./scene";

/** What every part of a picture shares. Lengths are in units of the height, and y runs down. */
export interface Stage {
  pen: OffscreenCanvasRenderingContext2D;
  scene: Scene;
  palette: Palette;
  /** The size of a pixel. */
  pixel: number;
  shore: number;
  sun: { x: number; y: number; radius: number };
  /** How far the viewer has walked along the range. Every trait moves it, so no two skylines are alike. */
  walk: number;
}

export function stageOf(pen: OffscreenCanvasRenderingContext2D, scene: Scene): Stage {
  const { hue, light, colour, peaks, mist, forest, lake } = scene;
  const shore = lerp(1, 0.6, lake);
  const walk = 1.3 * hue + 0.7 * light + 0.9 * colour + 0.5 * peaks + 1.1 * mist + 0.8 * forest + 0.6 * lake;
  const sun = {
    x: 0.75 + 0.4 * Math.sin(3 * walk),
    y: shore * (lerp(0.4, 0.27, peaks) - 0.4 * (light - 0.5) ** 2),
    radius: 0.034 + 0.055 * Math.sin(Math.PI * light ** 1.2) ** 2,
  };
  return { pen, scene, palette: paletteOf(scene), pixel: 1 / pen.canvas.height, shore, sun, walk };
}

/** Spaces the colours evenly along a gradient. */
export function shaded(gradient: CanvasGradient, ...colours: string[]): CanvasGradient {
  colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
  return gradient;
}
