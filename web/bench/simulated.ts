import { hash, lerp } from "../src/picture/noise";
import { type Scene, TRAIT_NAMES } from "../src/picture/scene";
import type { Opinion } from "../src/taste/opinion";
import { type Choice, Taste } from "../src/taste/taste";

/** The standard deviation of a distance as it is perceived, as in the library's choice benchmark. */
const NOISE = 0.1;

/** A visitor who picks the picture that seems nearest to an ideal, and ignores the traits that it leaves out. */
export class Visitor {
  #draws = 0;

  constructor(
    readonly ideal: Partial<Scene>,
    private readonly seed: number,
  ) {}

  pick(scenes: Scene[]): number {
    const perceived = scenes.map((scene) => this.distance(scene) + NOISE * this.#normal());
    return perceived.indexOf(Math.min(...perceived));
  }

  distance(scene: Scene): number {
    return Math.hypot(...TRAIT_NAMES.map((trait) => scene[trait] - (this.ideal[trait] ?? scene[trait])));
  }

  #normal(): number {
    const uniform = (): number => hash(this.#draws++, this.seed);
    return Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  }
}

export interface Game {
  visitor: Visitor;
  seed: number;
  choices: Choice[];
  ending: Opinion;
}

/** Plays the page's own code to its first ending, with `pictures` in each set. */
export function play(visitor: Visitor, seed: number, pictures = 4): Game {
  const taste = new Taste(undefined, seed);
  taste.resize(pictures);
  for (;;) {
    const { scenes, choices, ending } = taste.view();
    if (ending) {
      taste.close();
      return { visitor, seed, choices, ending };
    }
    taste.answer(scenes, visitor.pick(scenes));
  }
}

/** The winner after as many choices as the game had, when each winner meets new random pictures. */
export function randomKnockOut({ visitor, seed, choices }: Game): Scene {
  let draws = 0;
  const anyScene = (): Scene =>
    Object.fromEntries(TRAIT_NAMES.map((trait) => [trait, hash(draws++, ~seed)])) as Scene;
  return choices.reduce((winner, { scenes }) => {
    const set = [winner, ...scenes.slice(1).map(anyScene)];
    return set[visitor.pick(set)];
  }, anyScene());
}

/** The pictures of the second half of a game. */
export const lateScenes = ({ choices }: Game): Scene[] =>
  choices.slice(choices.length / 2).flatMap(({ scenes }) => scenes);

/** Among those pictures, the standard deviation of the least varied trait that the visitor ignores. */
export function spreadOfIgnored(game: Game): number {
  const scenes = lateScenes(game);
  const spreads = TRAIT_NAMES.filter((trait) => !(trait in game.visitor.ideal)).map((trait) => {
    const values = scenes.map((scene) => scene[trait]);
    const centre = mean(values);
    return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  });
  return spreads.length > 0 ? Math.min(...spreads) : NaN;
}

export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function quantile(values: number[], fraction: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  const position = fraction * (sorted.length - 1);
  return lerp(sorted[Math.floor(position)], sorted[Math.ceil(position)], position % 1);
}
