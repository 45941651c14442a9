// Results on their way to and from the C API's JSON: a bare number, or numbers by outcome.
import { checkNumber, refuse } from "./checks.js";
import type { ByOutcome, Experiment, Objective, Trial } from "./types.js";

type Objectives = readonly Pick<Objective, "name">[];
type Values = Record<string, number | "failed">;

export type WireTrial<P> = Omit<Trial<P>, "failedOutcomes"> & { failed_outcomes?: string[] };

const BY_OUTCOME = "an object of numbers by outcome";

function isByOutcome(result: unknown): result is ByOutcome {
  return result instanceof Map || Object.prototype.toString.call(result) === "[object Object]";
}

function entriesOf(field: string, result: unknown): [string, number][] {
  if (result === undefined || result === null) return [];
  if (!isByOutcome(result)) refuse(field, result, BY_OUTCOME);
  const entries = result instanceof Map ? [...(result as Map<string, unknown>)] : Object.entries(result);
  return entries
    .filter(([, number]) => number !== undefined && number !== null)
    .map(([name, number]) => [name, checkNumber(`${field} of ${JSON.stringify(name)}`, number)]);
}

export const isEmpty = (values: ByOutcome): boolean => entriesOf("value", values).length === 0;

export const namesOutcomes = (value: unknown, stderr: unknown): boolean =>
  isByOutcome(value) || (isByOutcome(stderr) && entriesOf("stderr", stderr).length > 0);

/** A bare number beside an object is the one objective's. */
export function byOutcome(field: string, result: unknown, objectives: Objectives): ByOutcome {
  if (isByOutcome(result)) return result;
  if (objectives.length > 1) refuse(field, result, `${BY_OUTCOME}, since there are several objectives`);
  return { [objectives[0].name]: checkNumber(field, result) };
}

/** As for a bare number, a standard error of 0 is none, and that of a failure is dropped. */
export function namedResult(given: unknown, errors: unknown): { values: Values; stderrs: Values } {
  const values: Values = Object.fromEntries(
    entriesOf("value", given).map(([name, number]) => [name, Number.isFinite(number) ? number : "failed"]),
  );
  const stderrs = entriesOf("stderr", errors).filter(
    ([name, error]) => error !== 0 && values[name] !== "failed",
  );
  return { values, stderrs: Object.fromEntries(stderrs) };
}

export function wireExperiment<P>(experiment: Experiment<P>, objectives: Objectives): object {
  const { params, value, stderr, earlier, failedOutcomes = [] } = experiment;
  const failed = value !== undefined && value !== null && !Number.isFinite(checkNumber("value", value));
  const entries = [
    ...failedOutcomes.map((name) => [name, NaN] as const),
    ...entriesOf("values", experiment.values),
  ];
  if (failed && objectives.length > 1 && entries.length > 0)
    refuse("value", value, "left out beside values, since there are several objectives");
  if (failed && entries.length === 0) return { params, earlier, state: "failed" };
  if (failed) entries.push([objectives[0].name, NaN]);
  return {
    params,
    earlier,
    ...(failed ? {} : { value, stderr }),
    ...namedResult(new Map(entries), experiment.stderrs),
  };
}

export function readTrial<P>({ failed_outcomes: failedOutcomes, ...trial }: WireTrial<P>): Trial<P> {
  return failedOutcomes ? { ...trial, failedOutcomes } : trial;
}
