import { type CompleteTrial, Optimizer, type Space } from "nninf";
import { type Scene, TRAIT_NAMES } from "../picture/scene";

export const SPACE: Space = {
  objectives: [{ name: "rating", goal: "maximize", noisy: true }],
  parameters: TRAIT_NAMES.map((name) => ({ name, type: "real", low: 0, high: 1 })),
};

/** Everyone starts from the same picture, in the middle of every range. */
export const OPENING = Object.fromEntries(TRAIT_NAMES.map((name) => [name, 0.5])) as Scene;

/** A model of fewer ratings has nothing worth showing. */
const RATINGS_FOR_A_GUESS = 3;

export interface TasteData {
  study: string;
  /** The id of the trial on show. */
  showing: number;
  /** What the model expected of each picture before it was rated, by id. */
  expected: Record<number, number>;
}

export interface Rated {
  id: number;
  scene: Scene;
  rating: number;
  expected?: number;
}

export interface TasteView {
  id: number;
  scene: Scene;
  guess?: { mean: number; sigma: number };
  reasons: (Rated & { influence: number })[];
  gallery: Rated[];
  best?: Rated;
  canUndo: boolean;
}

const onScale = (rating: number): number => Math.min(Math.max(rating, 1), 5);

/** One visitor's ratings. Skipped pictures stay pending until the next rating, so they do not come straight back. */
export class Taste {
  readonly #optimizer: Optimizer<Scene>;
  readonly #expected: TasteData["expected"];
  #showing: number;

  constructor(data?: TasteData, seed = Math.floor(Math.random() * 2 ** 31)) {
    this.#optimizer = data
      ? Optimizer.load(data.study, { keepPending: true })
      : new Optimizer(SPACE, { seed });
    this.#expected = { ...data?.expected };
    this.#showing = data?.showing ?? this.#optimizer.addAll([{ params: OPENING }])[0].id;
  }

  /** Ignores a rating of any picture but the one on show. */
  rate(id: number, rating: number): void {
    if (id !== this.#showing) return;
    this.#optimizer.tell(id, rating);
    for (const skipped of this.#optimizer.pending) this.#optimizer.cancel(skipped);
    this.skip();
  }

  skip(): void {
    const { id, params } = this.#optimizer.ask();
    this.#showing = id;
    const guess = this.#guess(params, this.#gallery());
    if (guess) this.#expected[id] = guess.mean;
  }

  /** Goes back to the picture before this one, without the rating that it got. */
  undo(): void {
    const { trials } = this.#optimizer;
    const previous = trials.findLast(
      ({ id, state }) => id < this.#showing && (state === "pending" || state === "complete"),
    );
    if (!previous) return;
    if (trials[this.#showing].state === "pending") this.#optimizer.cancel(this.#showing);
    if (previous.state === "complete") this.#optimizer.retract(previous);
    this.#showing = previous.id;
  }

  view(): TasteView {
    const { best, pending, trials } = this.#optimizer;
    const scene = trials[this.#showing].params;
    const gallery = this.#gallery();
    const guess = this.#guess(scene, gallery);
    const influences = guess ? this.#optimizer.explain(scene).slice(0, 3) : [];
    return {
      id: this.#showing,
      scene,
      guess,
      reasons: influences.map(({ trial, influence }) => ({ ...this.#rated(trial), influence })),
      gallery,
      best: best ? this.#rated(best) : undefined,
      canUndo: gallery.length > 0 || pending.some(({ id }) => id < this.#showing),
    };
  }

  save(): TasteData {
    return { study: this.#optimizer.save(), showing: this.#showing, expected: { ...this.#expected } };
  }

  close(): void {
    this.#optimizer.close();
  }

  #rated({ id, params, value }: CompleteTrial<Scene>): Rated {
    return { id, scene: params, rating: value, expected: this.#expected[id] };
  }

  #gallery(): Rated[] {
    const complete = this.#optimizer.trials.filter(
      (trial): trial is CompleteTrial<Scene> => trial.value !== null,
    );
    return complete.map((trial) => this.#rated(trial));
  }

  #guess(scene: Scene, gallery: Rated[]): TasteView["guess"] {
    if (gallery.length < RATINGS_FOR_A_GUESS) return undefined;
    const { mean, sigma } = this.#optimizer.predict([scene], { noise: true });
    return { mean: onScale(mean[0]), sigma: sigma[0] };
  }
}
