// How well does "Your taste" end for simulated visitors? It plays the page's own code, without a browser.
import { parseArgs } from "node:util";
import { hash } from "../src/picture/noise";
import { type Scene, TRAIT_NAMES } from "../src/picture/scene";
import { type Game, mean, play, quantile, randomKnockOut, spreadOfIgnored, Visitor } from "./simulated";

const { values: options } = parseArgs({
  options: {
    seeds: { type: "string", default: "200" },
    first: { type: "string", default: "1000" },
    pictures: { type: "string", default: "4" },
  },
});
const seeds = Array.from({ length: Number(options.seeds) }, (_, index) => Number(options.first) + index);

/** A named liking is right if it lies within a word's width of the visitor's. */
const TOLERANCE = 1 / 3;

const anyScene = (seed: number): Partial<Scene> =>
  Object.fromEntries(TRAIT_NAMES.map((trait, index) => [trait, hash(-1 - index, seed)]));

const IDEALS: Record<string, (seed: number) => Partial<Scene>> = {
  night: () => ({ light: 0 }),
  "night and jagged peaks": () => ({ light: 0, peaks: 1 }),
  "dusk, vivid colour and wide lakes": () => ({ light: 0.5, colour: 1, lake: 1 }),
  "one picture": anyScene,
  "picks at random": () => ({}),
};

function likingsNamed({ visitor, ending }: Game): { right: number; wrong: number } {
  const named = ending.likings;
  const right = named.filter(
    ({ trait, ideal }) => Math.abs(ideal - (visitor.ideal[trait] ?? Infinity)) <= TOLERANCE,
  ).length;
  return { right, wrong: named.length - right };
}

function measure(idealOf: (seed: number) => Partial<Scene>): Record<string, number> {
  const games = seeds.map((seed) => play(new Visitor(idealOf(seed), seed), seed, Number(options.pictures)));
  const median = (of: (game: Game) => number): number => quantile(games.map(of), 0.5);
  const figures = {
    distance: median(({ visitor, ending }) => visitor.distance(ending.favourite)),
    "by random knock-out": median((game) => game.visitor.distance(randomKnockOut(game))),
    "games with a right one": mean(games.map((game) => Math.sign(likingsNamed(game).right))),
    "with a wrong one": mean(games.map((game) => Math.sign(likingsNamed(game).wrong))),
    "least spread of the rest": median(spreadOfIgnored),
  };
  return Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(2))]));
}

console.log(`At the first ending, with ${options.pictures} pictures a set and ${seeds.length} seeds.`);
console.log("Distances are medians. A trait drawn at random has a spread of 0.29.");
console.table(Object.fromEntries(Object.entries(IDEALS).map(([name, ideal]) => [name, measure(ideal)])));
