// What was measured, in one form for trials, a table's rows and typed results.
import type { Experiment, Params, Trial } from "nninf";
import { own } from "./space";

export interface Reading {
  value: number | "failed";
  stderr?: number;
}

/** By outcome. One that is yet to come is absent. */
export type Readings = Map<string, Reading>;

/** One result of a trial, as the table shows it. */
export type Standing = Reading["value"] | "pending" | "removed";

/** A change to a trial, which is refused if the trial is no longer as it is here. */
export interface Edit {
  trial: Trial;
  /** The settings that were really run. */
  params?: Params;
  readings?: Readings;
}

export const isLive = ({ state }: Trial): boolean => state !== "cancelled" && state !== "retracted";

export function readingsOf(row: Trial | Experiment, outcomes: string[]): Readings {
  const { values, stderrs, failedOutcomes } = row as Partial<Trial>;
  const allFailed = Number.isNaN(row.value) || ("state" in row && row.state === "failed" && !failedOutcomes);
  const readings: Readings = new Map();
  for (const name of outcomes) {
    const [value, stderr] =
      outcomes.length === 1 ? [row.value, row.stderr] : [own(values, name), own(stderrs, name)];
    if (allFailed || failedOutcomes?.includes(name)) readings.set(name, { value: "failed" });
    else if (typeof value === "number") readings.set(name, { value, stderr: stderr ?? undefined });
  }
  return readings;
}

export function standingOf(trial: Trial, outcome: string): Standing {
  if (!isLive(trial)) return "removed";
  const failed = trial.failedOutcomes?.includes(outcome) ?? trial.state === "failed";
  return own(trial.values, outcome) ?? (failed ? "failed" : "pending");
}

function describe(standing: Standing): string {
  if (typeof standing === "number") return `given the result ${standing}`;
  return standing === "removed" ? standing : `marked ${standing}`;
}

/** Why `value` may not be recorded, if it would replace a result that is not among those `seen`. */
export function objection(
  trial: Trial,
  outcome: string,
  value: Reading["value"],
  seen: readonly Standing[],
): string | undefined {
  const standing = standingOf(trial, outcome);
  if (standing === value || standing === "pending" || seen.includes(standing)) return undefined;
  const yours = typeof value === "number" ? value : "change";
  return `Experiment ${trial.id} was ${describe(standing)} in the meantime, so your ${yours} was not recorded.`;
}
