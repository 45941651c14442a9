// What the model makes of the choices so far. It measures liking in units of a choice's noise.
import type { Optimizer } from "nninf";
import { type Scene, type Trait, TRAIT_NAMES } from "../picture/scene";
import type { Liking } from "./likings";

/** The values at which the liking for a trait is read. */
const LEVELS = Array.from({ length: 21 }, (_, index) => index / 20);
/** With this lead, a picture is picked over its rival about three times in four. */
const CONFIDENT_LEAD = 1;
const REASONS_SHOWN = 2;

export interface Guess {
  place: number;
  confident: boolean;
}

/** How the liking for the favourite would change with one of its traits. */
export interface Leaning {
  trait: Trait;
  /** At evenly spaced values from 0 to 1, above the least of them. */
  curve: number[];
}

/** A choice that speaks for the favourite. */
export interface Reason {
  winner: Scene;
  losers: Scene[];
}

export interface Opinion {
  favourite: Scene;
  likings: Liking[];
  leanings: Leaning[];
  reasons: Reason[];
}

export function guessAmong(optimizer: Optimizer<Scene>, scenes: Scene[]): Guess | undefined {
  if (optimizer.comparisons.length === 0) return undefined;
  const { mean } = optimizer.predict(scenes);
  const [first, second] = [...mean].sort((a, b) => b - a);
  return { place: mean.indexOf(first), confident: first - second >= CONFIDENT_LEAD };
}

function leaningsAround(optimizer: Optimizer<Scene>, favourite: Scene): Leaning[] {
  return TRAIT_NAMES.map((trait) => {
    const { mean } = optimizer.predict(LEVELS.map((level) => ({ ...favourite, [trait]: level })));
    return { trait, curve: mean.map((liking) => liking - Math.min(...mean)) };
  });
}

/** There is none before the first comparison. */
export function opinionOf(optimizer: Optimizer<Scene>, likings: Liking[]): Opinion | undefined {
  const favourite = optimizer.best?.params;
  if (!favourite) return undefined;
  const reasons = optimizer
    .explain(favourite)
    .filter(({ influence }) => influence > 0)
    .slice(0, REASONS_SHOWN)
    .map(({ trial, losers = [] }) => ({
      winner: trial.params,
      losers: losers.map(({ params }) => params),
    }));
  return { favourite, likings, leanings: leaningsAround(optimizer, favourite), reasons };
}
