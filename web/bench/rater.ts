// How close does "Your taste" end to a simulated visitor's favourite, against random search?
import { parseArgs } from "node:util";
import { Optimizer } from "nninf";
import type { Scene } from "../src/picture/scene";
import { OPENING, SPACE, Taste } from "../src/taste/taste";
import { quantile, Rater } from "./simulated";

const { values } = parseArgs({
  options: {
    seeds: { type: "string" },
    first: { type: "string" },
    ratings: { type: "string" },
    noise: { type: "string" },
  },
});
const seeds = Array.from({ length: Number(values.seeds ?? 50) }, (_, i) => Number(values.first ?? 1000) + i);
const ratings = Number(values.ratings ?? 30);
const noise = Number(values.noise ?? 0.5);

/** The page's own code, ending on its "best so far". */
function page(seed: number, rater: Rater): Scene {
  const taste = new Taste(undefined, seed);
  for (let rated = 0; rated < ratings; rated++) {
    const { id, scene } = taste.view();
    taste.rate(id, rater.rate(scene));
  }
  const { best } = taste.opinion();
  taste.close();
  if (!best) throw new Error(`--ratings is ${ratings}, but must be at least 1`);
  return best.scene;
}

/** Shows `first`, then random pictures, and ends on the one with the highest rating. */
function randomSearch(seed: number, rater: Rater, first: Scene[] = []): Scene {
  const optimizer = new Optimizer<Scene>(SPACE, { method: "random", seed });
  const scenes = [...first, ...optimizer.ask(ratings - first.length).map(({ params }) => params)];
  optimizer.close();
  const rated = scenes.map((scene) => ({ scene, rating: rater.rate(scene) }));
  return rated.reduce((best, next) => (next.rating > best.rating ? next : best)).scene;
}

function measure(name: string, search: (seed: number, rater: Rater) => Scene): number {
  const distances = seeds.map((seed) => {
    const rater = new Rater(seed, noise);
    return rater.distance(search(seed, rater));
  });
  const [low, median, high] = [0.25, 0.5, 0.75].map((fraction) => quantile(distances, fraction));
  console.log(`${name}: median ${median.toFixed(3)}, quartiles ${low.toFixed(3)} to ${high.toFixed(3)}`);
  return median;
}

console.log(
  `Distance from the favourite after ${ratings} ratings with noise ${noise}, ${seeds.length} seeds`,
);
const ratio = measure("the page", page) / measure("random search", randomSearch);
measure("random search from the page's opening picture", (seed, rater) =>
  randomSearch(seed, rater, [OPENING]),
);
console.log(`the page against random search: ${ratio.toFixed(2)}`);
