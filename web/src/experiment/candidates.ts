import type { Experiment } from "nninf";
import { readingsOf } from "./results";

/** Fewer rows without a result are a usual batch. */
const LEAST_CANDIDATES = 12;

/**
 * The rows without a result, if they are so many that they seem to list what could be run. Taken for
 * running experiments, none of them would ever be suggested.
 */
export function candidatesAmong(rows: Experiment[], outcomes: string[]): Set<Experiment> {
  const blank = rows.filter((row) => readingsOf(row, outcomes).size === 0);
  const isList = blank.length >= LEAST_CANDIDATES && blank.length > 2 * (rows.length - blank.length);
  return new Set(isList ? blank : []);
}
