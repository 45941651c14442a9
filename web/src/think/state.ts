// What the visitor has set, drawn and answered, and the actions on it.
import { computed, signal } from "@preact/signals";
import { tabSignal } from "../ui/tabSignal";
import { type Inputs, type Point, randomLandscape, valueAt } from "./landscape";
import type { Observation, Question } from "./thinker";

export const MOST_OBSERVATIONS = 60;

type Settings = Omit<Question, "observations"> & { mode: "draw" | "answer" };

export const settings = tabSignal<Settings>("think", {
  inputs: 1,
  mode: "draw",
  method: "auto",
  beta: 4,
  rank: 5,
  seed: 1,
});

const landscapes = tabSignal("landscapes", { 1: randomLandscape(1, 2), 2: randomLandscape(2, 2) });

/** Each number of inputs has its own run in each mode. */
const runs = tabSignal<Partial<Record<`${Settings["mode"]}${Inputs}`, Observation[]>>>("runs", {});
const runName = computed(() => `${settings.value.mode}${settings.value.inputs}` as const);

/** The hidden function, unless the visitor is answering by hand. */
export const landscape = computed(() =>
  settings.value.mode === "draw" ? landscapes.value[settings.value.inputs] : undefined,
);

/** On a landscape, the observations rise and fall with it as it is drawn. */
export const observations = computed((): Observation[] => {
  const heights = landscape.value;
  const run = runs.value[runName.value] ?? [];
  return heights ? run.map(({ point }) => ({ point, value: valueAt(heights, point) })) : run;
});

export const question = computed((): Question => ({ ...settings.value, observations: observations.value }));

/** The landscape answers queries until there are this many observations. */
export const playUntil = signal(0);

/** A landscape seen for the first time answers a few queries, so that there is a model to look at. */
function warmUp(): void {
  playUntil.value = landscape.value && !runs.value[runName.value] ? 5 * settings.value.inputs : 0;
}
warmUp();

export function configure(changes: Partial<Settings>): void {
  settings.value = { ...settings.value, ...changes };
  if (changes.inputs ?? changes.mode) warmUp();
}

export function observe(point: Point, value: number): void {
  if (observations.value.length >= MOST_OBSERVATIONS) return;
  runs.value = { ...runs.value, [runName.value]: [...observations.value, { point, value }] };
}

export function forget(): void {
  playUntil.value = 0;
  runs.value = { ...runs.value, [runName.value]: [] };
  configure({ seed: settings.value.seed + 1 });
}

export function reshape(heights: number[]): void {
  landscapes.value = { ...landscapes.value, [settings.value.inputs]: heights };
}
