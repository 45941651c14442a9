// Which likings the picks support. The search's own model assumes that the visitor has some taste, and finds one even in
// random picks. So a liking is named only by a posterior over simple tastes, of which one is no taste at all.
import { type Scene, type Trait, TRAIT_NAMES } from "../picture/scene";

/** A trait is liked at one end, or in the middle. */
const IDEALS = [0, 0.5, 1];
/** Twelve picks cannot tell more apart. */
const MOST_LIKINGS = 4;
/** Before any pick: that there is no taste, and otherwise that a given trait matters. */
const CHANCE_OF_NO_TASTE = 0.3;
const CHANCE_OF_CARING = 0.2;
/** The log odds of a pick that a whole trait's range is worth, from a vague visitor to a sure one. */
const SHARPNESSES = [4, 8, 16];
const SHARE_OF_SLIPS = 0.08;
/** With it, random picks get a liking in under a tenth of games. */
const LEAST_BELIEF = 2 / 3;

export interface Liking {
  trait: Trait;
  ideal: number;
}

interface Pick {
  scenes: Scene[];
  picked: number;
}

const LIKINGS: Liking[][] = TRAIT_NAMES.map((trait) => IDEALS.map((ideal) => ({ trait, ideal })));
const TASTES = LIKINGS.reduce<Liking[][]>(
  (tastes, ofTrait) =>
    tastes.flatMap((taste) => [
      taste,
      ...(taste.length < MOST_LIKINGS ? ofTrait.map((each) => [...taste, each]) : []),
    ]),
  [[]],
);

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

/** A picture is picked with odds of exp(−sharpness · its distance from the ideals). */
function likelihoodOf(taste: Liking[], picks: Pick[]): number {
  const distanceOf = (scene: Scene): number =>
    sum(taste.map(({ trait, ideal }) => Math.abs(scene[trait] - ideal)));
  const distances = picks.map(({ scenes }) => scenes.map(distanceOf));
  const withSharpness = (sharpness: number): number =>
    picks.reduce((product, { scenes, picked }, round) => {
      const odds = distances[round].map((distance) => Math.exp(-sharpness * distance));
      // Against a random pick, which keeps the product of many in range.
      return product * (SHARE_OF_SLIPS + ((1 - SHARE_OF_SLIPS) * scenes.length * odds[picked]) / sum(odds));
    }, 1);
  return sum(SHARPNESSES.map(withSharpness)) / SHARPNESSES.length;
}

/** The surest first. */
export function likingsIn(picks: Pick[]): Liking[] {
  const oddsOfLiking = CHANCE_OF_CARING / IDEALS.length / (1 - CHANCE_OF_CARING);
  const weights = TASTES.map(({ length }) => (length > 0 ? oddsOfLiking ** length : 0));
  const scale = (1 - CHANCE_OF_NO_TASTE) / sum(weights);
  const beliefs = TASTES.map((taste, i) => scale * weights[i] * likelihoodOf(taste, picks));
  const whole = CHANCE_OF_NO_TASTE + sum(beliefs);
  return LIKINGS.flat()
    .map((liking) => ({ liking, belief: sum(beliefs.filter((_, i) => TASTES[i].includes(liking))) / whole }))
    .filter(({ belief }) => belief > LEAST_BELIEF)
    .sort((a, b) => b.belief - a.belief)
    .map(({ liking }) => liking);
}
