import { hash, lerp, wave } from "./noise";
import { css, mix } from "./palette";
import { ASPECT } from "./scene";
import { shaded, type Stage } from "./stage";

/** Mirrors what is above the shore in strips, each nudged sideways by the ripples. */
function drawReflection({ pen, shore }: Stage): void {
  const { width, height } = pen.canvas;
  const above = new OffscreenCanvas(width, height);
  above.getContext("2d", { willReadFrequently: true })?.drawImage(pen.canvas, 0, 0);
  const line = Math.round(shore * height);
  const strip = Math.ceil(height / 500);
  pen.save();
  pen.resetTransform();
  for (let row = 0; line + row < height; row += strip) {
    const depth = row / height;
    const sway = (wave(210 * depth ** 0.7, 5) - 0.5) * (0.003 + 0.05 * depth) * height;
    const margin = 0.03 * depth * height + 0.002 * height;
    const source = Math.max(line - 1.3 * row - strip, 0);
    pen.drawImage(above, 0, source, width, strip, sway - margin, line + row, width + 2 * margin, strip);
  }
  pen.restore();
}

/** A path of light under the sun, and a few ripples elsewhere. */
function drawGlints({ pen, palette, shore, sun }: Stage): void {
  pen.fillStyle = css(mix(palette.horizon, palette.sun, 0.6));
  for (let glint = 0; glint < 130; glint++) {
    const depth = 0.004 + 0.4 * hash(glint, 31) ** 1.5;
    const onPath = glint % 3 > 0;
    const x = onPath ? sun.x + (hash(glint, 32) - 0.5) * (0.07 + 0.5 * depth) : ASPECT * hash(glint, 32);
    const length = lerp(0.004, onPath ? 0.035 : 0.12, hash(glint, 33) ** 2) * (1 + 2 * depth);
    pen.globalAlpha = (onPath ? 0.55 : 0.18) * hash(glint, 34);
    pen.beginPath();
    pen.ellipse(x, shore + depth, length, 0.0007 + 0.003 * depth, 0, 0, 2 * Math.PI);
    pen.fill();
  }
  pen.globalAlpha = 1;
}

export function drawWater(stage: Stage): void {
  const { pen, scene, palette, shore } = stage;
  drawReflection(stage);
  const surface = [
    css(palette.fog, 0.3),
    css(palette.far, 0.2),
    css(mix(palette.zenith, palette.near, 0.6), 0.5),
  ];
  pen.fillStyle = shaded(pen.createLinearGradient(0, shore, 0, shore + 0.4), ...surface);
  pen.fillRect(0, shore, ASPECT, 1 - shore);
  const bank = [0, 0.12, 0.45, 0.12, 0].map((opacity) => css(palette.fog, opacity * scene.mist * scene.lake));
  pen.fillStyle = shaded(pen.createLinearGradient(0, shore - 0.06, 0, shore + 0.06), ...bank);
  pen.fillRect(0, shore - 0.06, ASPECT, 0.12);
  drawGlints(stage);
}
