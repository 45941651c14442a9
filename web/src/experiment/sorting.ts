import type { Trial } from "nninf";
import { own, type Setting } from "./space";

export interface Sorting {
  /** A parameter or an outcome, or "" for the experiment's number. */
  column: string;
  descending: boolean;
}

const collator = new Intl.Collator(undefined, { numeric: true });

const cellOf = ({ id, params, values }: Trial, column: string): Setting | undefined =>
  column === "" ? id : (own(values, column) ?? own(params, column));

/** Unsorted, those to run come first, in the order of a downloaded table, and then the newest. Blanks come last. */
export function sorted(trials: Trial[], sorting?: Sorting): Trial[] {
  if (!sorting) {
    const isPending = ({ state }: Trial): boolean => state === "pending";
    return [...trials.filter(isPending), ...trials.filter((trial) => !isPending(trial)).reverse()];
  }
  return [...trials].sort((first, second) => {
    const [a, b] = [cellOf(first, sorting.column), cellOf(second, sorting.column)];
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    const order =
      typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
    return sorting.descending ? -order : order;
  });
}
