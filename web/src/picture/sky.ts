import { hash, lerp, ramp, wave } from "./noise";
import { css, mix } from "./palette";
import { ASPECT } from "./scene";
import { shaded, type Stage } from "./stage";

const TURN = 2 * Math.PI;

function drawStars({ pen, scene, palette, shore }: Stage): void {
  const darkness = ramp(0.5, 0.05, scene.light) * lerp(1, 0.6, scene.mist);
  if (darkness === 0) return;
  pen.fillStyle = css(palette.sun);
  for (let star = 0; star < 260; star++) {
    const depth = hash(star, 2);
    pen.globalAlpha = darkness * (1 - depth);
    pen.beginPath();
    pen.arc(ASPECT * hash(star, 1), 0.6 * shore * depth, 0.0007 + 0.002 * hash(star, 3) ** 6, 0, TURN);
    pen.fill();
  }
  pen.globalAlpha = 1;
}

/** A sun that wanes into a crescent moon as the light goes. */
function drawSun({ pen, scene, palette, sun: { x, y, radius } }: Stage): void {
  const reach = radius * 5.5;
  const halo = [0.75, 0.38, 0.17, 0.05, 0].map((opacity) =>
    css(mix(palette.horizon, palette.sun, opacity / 2), opacity * lerp(0.45, 1, scene.light)),
  );
  pen.fillStyle = shaded(pen.createRadialGradient(x, y, 0, x, y, reach), ...halo);
  pen.fillRect(x - reach, y - reach, 2 * reach, 2 * reach);

  const terminator = lerp(-0.55, 1, ramp(0, 0.28, scene.light));
  const tilt = 0.5;
  pen.fillStyle = css(palette.sun);
  pen.beginPath();
  pen.arc(x, y, radius, tilt - TURN / 4, tilt + TURN / 4);
  pen.ellipse(x, y, radius * Math.abs(terminator), radius, tilt, TURN / 4, -TURN / 4, terminator < 0);
  pen.fill();
}

/** Long banks, lit from below. */
function drawClouds({ pen, scene, palette, shore, walk }: Stage): void {
  for (let cloud = 0; cloud < 12; cloud++) {
    const y = shore * lerp(0.08, 0.5, hash(cloud, 11));
    const centre = ASPECT * (0.5 + 0.6 * Math.sin(TURN * hash(cloud, 12) + walk));
    const length = lerp(0.35, 0.95, hash(cloud, 13));
    const thickness = lerp(0.008, 0.05, scene.mist) * lerp(0.4, 1.2, hash(cloud, 14));
    const edge = (t: number, side: number): void => {
      const billow = 0.25 + 0.6 * wave(t * 7, cloud + 40 * side) + 0.2 * wave(t * 23, cloud);
      pen.lineTo(centre + length * (t - 0.5), y + side * thickness * Math.sin(Math.PI * t) ** 2 * billow);
    };
    pen.beginPath();
    for (let step = 0; step <= 80; step++) edge(step / 80, -1);
    for (let step = 80; step >= 0; step -= 2) edge(step / 80, 0.25);
    const lit = mix(palette.horizon, palette.sun, 0.45 * scene.light ** 2);
    const opacity = lerp(0.3, 0.75, scene.light);
    const gradient = pen.createLinearGradient(0, y - thickness, 0, y + thickness / 4);
    pen.fillStyle = shaded(gradient, css(lit, opacity * 0.2), css(lit, opacity));
    pen.fill();
  }
}

function drawBirds({ pen, scene, palette, sun }: Stage): void {
  pen.strokeStyle = css(palette.near, 0.7 * ramp(0.35, 0.7, scene.light));
  pen.lineWidth = 0.0016;
  pen.lineCap = "round";
  pen.beginPath();
  for (let bird = 0; bird < 7; bird++) {
    const x = lerp(sun.x, ASPECT - sun.x, 0.7) + 0.03 * bird + 0.04 * hash(bird, 21) - 0.12;
    const y = 0.13 - 0.008 * bird + 0.06 * hash(bird, 22);
    const span = lerp(0.006, 0.012, hash(bird, 23));
    for (const side of [-1, 1]) {
      pen.moveTo(x, y);
      pen.quadraticCurveTo(
        x + (side * span) / 2,
        y - span * 0.7,
        x + side * span,
        y - span * 0.7 * hash(bird, 24),
      );
    }
  }
  pen.stroke();
}

export function drawSky(stage: Stage): void {
  const { pen, palette, shore } = stage;
  const bands = [0, 0.14, 0.4, 0.75, 1].map((t) => css(mix(palette.zenith, palette.horizon, t)));
  const low = 0.56 * shore;
  pen.fillStyle = css(palette.horizon);
  pen.fillRect(0, 0, ASPECT, 1);
  pen.fillStyle = shaded(pen.createLinearGradient(0, 0, 0, low), ...bands);
  pen.fillRect(0, 0, ASPECT, low);
  drawStars(stage);
  drawSun(stage);
  drawClouds(stage);
  drawBirds(stage);
}
