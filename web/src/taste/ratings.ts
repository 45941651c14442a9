// Version 0.1.0 of the site asked for a rating of each picture, from 1 to 5.
import { Optimizer } from "nninf";
import type { Scene } from "../picture/scene";

/** As that version stored it. It is kept unchanged beside the choices. */
export interface RatingsData {
  study: string;
  /** The id of the trial on show. */
  showing: number;
  /** What the model expected of each picture before it was rated, by id. */
  expected: Record<number, number>;
}

export interface Rated {
  scene: Scene;
  rating: number;
  expected?: number;
}

export function readRatings({ study, expected }: RatingsData): Rated[] {
  const optimizer = Optimizer.load<Scene>(study);
  const { trials } = optimizer;
  optimizer.close();
  return trials.flatMap(({ id, params, value }) =>
    value === null ? [] : { scene: params, rating: value, expected: expected[id] },
  );
}

/**
 * Makes the rated pictures the first trials of a new study. A visitor's scale drifts, so each is compared only
 * with the latest before it that got another rating.
 */
export function teachRatings(optimizer: Optimizer<Scene>, ratings: Rated[]): void {
  if (ratings.length === 0) return;
  optimizer.addAll(ratings.map(({ scene }) => ({ params: scene })));
  ratings.forEach(({ rating }, id) => {
    const rival = ratings.map((other, place) => place < id && other.rating !== rating).lastIndexOf(true);
    if (rival < 0) return;
    if (rating > ratings[rival].rating) optimizer.prefer(id, rival);
    else optimizer.prefer(rival, id);
  });
  for (const unmatched of optimizer.pending) optimizer.cancel(unmatched);
}
