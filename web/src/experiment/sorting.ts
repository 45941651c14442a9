import type { Row } from "./core";
import { own, type Setting } from "./space";

export interface Sorting {
  /** A parameter or an outcome, or "" for the experiment's number. */
  column: string;
  descending: boolean;
}

const collator = new Intl.Collator(undefined, { numeric: true });

const cellOf = ({ number, params, values }: Row, column: string): Setting | undefined =>
  column === "" ? number : (own(values, column) ?? own(params, column));

/** Unsorted, those to run come first, in the order of a downloaded table, and then the newest. Blanks come last. */
export function sorted(trials: Row[], sorting?: Sorting): Row[] {
  if (!sorting) {
    const isPending = ({ state }: Row): boolean => state === "pending";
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
