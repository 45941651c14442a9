// What the visitor has set, drawn and answered, and the actions on it.
import { batch, computed, signal } from "@preact/signals";
import { tabSignal } from "../../ui/tabSignal";
import { type Inputs, randomLandscape } from "../landscape";
import { lengthOf, type Observation, type Run } from "./run";
import type { Method } from "./methods";

/** Each stroke of the brush makes the whole run again, which stays quick up to here. */
const LONGEST_RUN = 40;
/** The default method's opening design, so that a visitor arrives at the model's first choice. */
const FIRST_COUNT = 5;
const MOST_UNDOS = 50;

interface Settings {
  inputs: Inputs;
  mode: "draw" | "answer";
  method: Method;
  seed: number;
}

export const settings = tabSignal<Settings>("think", { inputs: 1, mode: "draw", method: "auto", seed: 1 });

// Each number of inputs has its own landscape, count and answers.
const landscapes = tabSignal("landscapes", { 1: randomLandscape(1, 2), 2: randomLandscape(2, 2) });
const counts = tabSignal("counts", { 1: FIRST_COUNT, 2: FIRST_COUNT });
const answers = tabSignal<Partial<Record<`answer${Inputs}`, Observation[]>>>("runs", {});
const drawn = tabSignal("drawn", { 1: false, 2: false });
/** The landscape before each change to it. */
const earlier = signal<Record<Inputs, { heights: number[]; isDrawn: boolean }[]>>({ 1: [], 2: [] });

export const run = computed((): Run => {
  const { inputs, mode, method, seed } = settings.value;
  return mode === "draw"
    ? { inputs, method, seed, heights: landscapes.value[inputs], count: counts.value[inputs] }
    : { inputs, method, seed, answers: answers.value[`answer${inputs}`] ?? [] };
});

export const count = computed(() => lengthOf(run.value));
export const isOver = computed(() => count.value >= LONGEST_RUN);
export const isDrawn = computed(() => drawn.value[settings.value.inputs]);
export const canUndoDrawing = computed(() => earlier.value[settings.value.inputs].length > 0);
export const playing = signal(false);

export function configure(changes: Partial<Settings>): void {
  if (changes.inputs ?? changes.mode) playing.value = false;
  settings.value = { ...settings.value, ...changes };
}

function setAnswers(given: Observation[]): void {
  answers.value = { ...answers.value, [`answer${settings.value.inputs}`]: given };
}

function setCount(length: number): void {
  const now = run.value;
  if (now.heights) counts.value = { ...counts.value, [now.inputs]: length };
  else setAnswers(now.answers.slice(0, length));
}

/** The landscape answers the next query. */
export function step(): void {
  if (!isOver.value) setCount(count.value + 1);
  if (isOver.value) playing.value = false;
}

export function stepBack(): void {
  playing.value = false;
  setCount(Math.max(count.value - 1, 0));
}

export function answer(observation: Observation): void {
  if (!run.value.heights && !isOver.value) setAnswers([...run.value.answers, observation]);
}

export function startAgain(): void {
  batch(() => {
    playing.value = false;
    setCount(0);
    configure({ seed: settings.value.seed + 1 });
  });
}

function setLandscape(heights: number[], isOwn: boolean): void {
  const { inputs } = settings.value;
  landscapes.value = { ...landscapes.value, [inputs]: heights };
  if (isOwn !== isDrawn.value) drawn.value = { ...drawn.value, [inputs]: isOwn };
}

function rememberLandscape(): void {
  const { inputs } = settings.value;
  const now = { heights: landscapes.value[inputs], isDrawn: isDrawn.value };
  earlier.value = { ...earlier.value, [inputs]: [...earlier.value[inputs], now].slice(-MOST_UNDOS) };
}

/** By the visitor's brush. */
export function reshape(heights: number[], beginsStroke: boolean): void {
  if (beginsStroke) rememberLandscape();
  setLandscape(heights, true);
}

export function replaceLandscape(heights: number[]): void {
  rememberLandscape();
  setLandscape(heights, false);
}

export function undoDrawing(): void {
  const { inputs } = settings.value;
  const last = earlier.value[inputs].at(-1);
  if (!last) return;
  earlier.value = { ...earlier.value, [inputs]: earlier.value[inputs].slice(0, -1) };
  setLandscape(last.heights, last.isDrawn);
}
