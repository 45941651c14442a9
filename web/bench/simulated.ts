import { clamp, hash, lerp } from "../src/picture/noise";
import { type Scene, TRAIT_NAMES } from "../src/picture/scene";

/** A visitor with a hidden favourite, whose liking falls with the distance from it. */
export class Rater {
  readonly #favourite: number[];
  #draws = 0;

  /** `noise` is the standard deviation of a rating before it is rounded. */
  constructor(
    private readonly seed: number,
    private readonly noise = 0.5,
  ) {
    this.#favourite = TRAIT_NAMES.map(() => lerp(0.1, 0.9, this.#uniform()));
  }

  distance(scene: Scene): number {
    return Math.hypot(...TRAIT_NAMES.map((trait, index) => scene[trait] - this.#favourite[index]));
  }

  /** From 5.5 at the favourite to 1 at a distance of 1.25, beyond which lies about one picture in ten. */
  rate(scene: Scene): number {
    const normal = Math.sqrt(-2 * Math.log(1 - this.#uniform())) * Math.cos(2 * Math.PI * this.#uniform());
    return clamp(Math.round(lerp(5.5, 1, this.distance(scene) / 1.25) + this.noise * normal), 1, 5);
  }

  #uniform(): number {
    return hash(this.#draws++, this.seed);
  }
}

export function quantile(values: number[], fraction: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  const position = fraction * (sorted.length - 1);
  return lerp(sorted[Math.floor(position)], sorted[Math.ceil(position)], position % 1);
}
