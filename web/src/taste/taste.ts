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
  gallery: Rated[];
  canUndo: boolean;
}

/** What the model makes of the picture on show. It costs far more than an ask, so the picture does not wait. */
export interface Opinion {
  guess?: { mean: number; sigma: number };
  reasons: (Rated & { influence: number })[];
  best?: Rated;
}

const alike = (a: Scene, b: Scene): boolean =>
  TRAIT_NAMES.every((name) => Math.abs(a[name] - b[name]) < 0.02);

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
    const guess = this.#guess();
    this.#optimizer.tell(id, rating);
    if (guess) this.#expected[id] = guess.mean;
    for (const skipped of this.#optimizer.pending) this.#optimizer.cancel(skipped);
    this.skip();
  }

  skip(): void {
    const next = this.#optimizer.ask();
    // The optimiser may want a second rating of the same picture, which would look like a dead key.
    const repeated = alike(next.params, this.#scene());
    this.#showing = repeated ? this.#optimizer.ask().id : next.id;
    if (repeated) this.#optimizer.cancel(next);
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
    const gallery = this.#gallery();
    const canUndo = gallery.length > 0 || this.#optimizer.pending.some(({ id }) => id < this.#showing);
    return { id: this.#showing, scene: this.#scene(), gallery, canUndo };
  }

  opinion(): Opinion {
    const { best } = this.#optimizer;
    const guess = this.#guess();
    const influences = guess ? this.#optimizer.explain(this.#scene()).slice(0, 3) : [];
    return {
      guess,
      reasons: influences.map(({ trial, influence }) => ({ ...this.#rated(trial), influence })),
      best: best ? this.#rated(best) : undefined,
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

  #scene(): Scene {
    return this.#optimizer.trials[this.#showing].params;
  }

  #guess(): Opinion["guess"] {
    if (this.#gallery().length < RATINGS_FOR_A_GUESS) return undefined;
    const { mean, sigma } = this.#optimizer.predict([this.#scene()], { noise: true });
    return { mean: onScale(mean[0]), sigma: sigma[0] };
  }
}
