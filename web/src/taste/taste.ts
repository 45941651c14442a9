import { Optimizer, type Space } from "nninf";
import { isSame, type Scene, TRAIT_NAMES, TRAIT_STEP } from "../picture/scene";
import { without } from "../ui/lists";
import { likingsIn } from "./likings";
import { type Guess, guessAmong, type Opinion, opinionOf } from "./opinion";
import { type Rated, type RatingsData, readRatings, teachRatings } from "./ratings";

const SPACE: Space = {
  objectives: [{ name: "liking", compared: true }],
  parameters: TRAIT_NAMES.map((name) => ({ name, type: "real", low: 0, high: 1, step: TRAIT_STEP })),
};

const FIRST_SET_SIZE = 4;
/** About a minute's play, and enough to tell the traits that matter from those that do not. */
const CHOICES_TO_AN_ENDING = 12;
const CHOICES_TO_THE_NEXT_ENDING = 6;

/** The place of the picture that was picked, or null for "can't say". */
export type Answer = number | null;

interface Round {
  scenes: Scene[];
  answer: Answer;
  guess?: Guess;
  /** The length of the study's text before the answer. Text is only ever appended, so undo cuts it there. */
  studyLength: number;
}

export interface Choice {
  scenes: Scene[];
  picked: number;
  /** Absent if there was nothing to guess from. */
  guess?: Guess;
}

export interface TasteData {
  /** The text of a study file, whose pending trials are the pictures on show. */
  study: string;
  rounds: Round[];
  /** The number of choices at which the ending is shown. */
  goal: number;
  /** The endings that the visitor has gone on from, each with the number of rounds by then. */
  passed?: { goal: number; rounds: number }[];
  ratings?: RatingsData;
}

export interface TasteView {
  scenes: Scene[];
  choices: Choice[];
  goal: number;
  canUndo: boolean;
  ratings: Rated[];
  /** Present once the goal is reached. */
  ending?: Opinion;
}

const open = (study: string): Optimizer<Scene> => Optimizer.load(study, { keepPending: true });

/** The text of `optimizer`'s study after `change`. It closes `optimizer`. */
function studyAfter(optimizer: Optimizer<Scene>, change: (optimizer: Optimizer<Scene>) => void): string {
  try {
    change(optimizer);
    return optimizer.save();
  } finally {
    optimizer.close();
  }
}

function begin(seed: number, ratings?: RatingsData): TasteData {
  const study = studyAfter(new Optimizer(SPACE, { seed }), (optimizer) => {
    if (ratings) teachRatings(optimizer, readRatings(ratings));
    optimizer.ask(FIRST_SET_SIZE);
  });
  return { study, rounds: [], goal: CHOICES_TO_AN_ENDING, ratings };
}

function replaceSet(optimizer: Optimizer<Scene>, size: number): void {
  for (const trial of optimizer.pending) optimizer.cancel(trial);
  optimizer.ask(size);
}

/** One visitor's choices. */
export class Taste {
  #data: TasteData;
  #optimizer: Optimizer<Scene>;
  readonly #ratings: Rated[];
  /** The study as it would be after each answer that has been worked out. */
  readonly #ahead = new Map<Answer, { study: string; scenes: Scene[] }>();

  constructor(data?: TasteData | RatingsData, seed = Math.floor(Math.random() * 2 ** 31)) {
    // Ratings are converted anew until the first answer is stored, so their seed is fixed.
    this.#data = !data ? begin(seed) : "rounds" in data ? data : begin(0, data);
    this.#optimizer = open(this.#data.study);
    this.#ratings = this.#data.ratings ? readRatings(this.#data.ratings) : [];
  }

  /** The pictures that would follow `answer`. It changes nothing, but makes that answer quick. */
  foresee(answer: Answer): Scene[] {
    return this.#after(answer).scenes;
  }

  /** `seen` are the pictures that the visitor had in view. */
  answer(seen: Scene[], answer: Answer): void {
    const scenes = this.#scenes();
    if (seen.length !== scenes.length || !seen.every((scene, place) => isSame(scene, scenes[place])))
      throw new Error("The pictures changed just before your answer, so it was not recorded.");
    const { study, rounds } = this.#data;
    const round = { scenes, answer, guess: guessAmong(this.#optimizer, scenes), studyLength: study.length };
    this.#move(this.#after(answer).study, [...rounds, round]);
  }

  /** Goes back to the ending that was just left, or else to the pictures of the last answer. */
  undo(): void {
    const { study, rounds, passed = [] } = this.#data;
    const [last, ending] = [rounds.at(-1), passed.at(-1)];
    if (ending?.rounds === rounds.length)
      this.#data = { ...this.#data, goal: ending.goal, passed: passed.slice(0, -1) };
    else if (last) this.#move(study.slice(0, last.studyLength), rounds.slice(0, -1));
  }

  /** Shows `size` pictures at a time from now on. */
  resize(size: number): void {
    const { study, rounds } = this.#data;
    const resized = studyAfter(open(study), (copy) => replaceSet(copy, size));
    this.#move(resized, rounds);
  }

  /** Goes on from the ending. */
  extend(): void {
    const { goal, rounds, passed = [] } = this.#data;
    const next = this.#choices().length + CHOICES_TO_THE_NEXT_ENDING;
    this.#data = { ...this.#data, goal: next, passed: [...passed, { goal, rounds: rounds.length }] };
  }

  /** It costs more than an answer, so the pictures do not wait for it. */
  opinion(): Opinion | undefined {
    return opinionOf(this.#optimizer, likingsIn(this.#choices()));
  }

  view(): TasteView {
    const { goal, rounds } = this.#data;
    const choices = this.#choices();
    return {
      scenes: this.#scenes(),
      choices,
      goal,
      canUndo: rounds.length > 0,
      ratings: this.#ratings,
      ending: choices.length >= goal ? this.opinion() : undefined,
    };
  }

  save(): TasteData {
    return this.#data;
  }

  close(): void {
    this.#optimizer.close();
  }

  #scenes(optimizer = this.#optimizer): Scene[] {
    return optimizer.pending.map(({ params }) => params);
  }

  #choices(): Choice[] {
    return this.#data.rounds.flatMap(({ scenes, answer, guess }) =>
      answer === null ? [] : { scenes, picked: answer, guess },
    );
  }

  #after(answer: Answer): { study: string; scenes: Scene[] } {
    const known = this.#ahead.get(answer);
    if (known) return known;
    let scenes: Scene[] = [];
    const study = studyAfter(open(this.#data.study), (copy) => {
      const set = copy.pending;
      if (answer !== null) copy.prefer(set[answer], without(set, answer));
      replaceSet(copy, set.length);
      scenes = this.#scenes(copy);
    });
    this.#ahead.set(answer, { study, scenes });
    return { study, scenes };
  }

  #move(study: string, rounds: Round[]): void {
    const optimizer = open(study);
    this.#optimizer.close();
    this.#optimizer = optimizer;
    this.#data = { ...this.#data, study, rounds };
    this.#ahead.clear();
  }
}
