// One result of an experiment, and whether a typed one may replace it.
import type { Trial } from "nninf";
import type { Result } from "./core";
import { own } from "./space";

/** As the table shows it. */
export type Standing = number | "failed" | "pending" | "removed";

export function standingOf({ state, values, failedOutcomes }: Trial, outcome: string): Standing {
  if (state === "cancelled" || state === "retracted") return "removed";
  const failed = failedOutcomes?.includes(outcome) ?? state === "failed";
  return own(values, outcome) ?? (failed ? "failed" : "pending");
}

function describe(standing: Standing): string {
  if (typeof standing === "number") return `given the result ${standing}`;
  return standing === "removed" ? "removed or corrected" : `marked ${standing}`;
}

/** Why `value` may not be recorded, if it would replace a result that is not among those `seen`. */
export function objection(
  trial: Trial & { number: string },
  outcome: string,
  value: Result,
  seen: readonly Standing[],
): string | undefined {
  const standing = standingOf(trial, outcome);
  if (standing === value || standing === "pending" || seen.includes(standing)) return undefined;
  const yours = typeof value === "number" ? value : "change";
  return `Experiment ${trial.number} was ${describe(standing)} in the meantime, so your ${yours} was not recorded.`;
}
