import type { Trial } from "nninf";

/** A trial's result as the visitor gives it. "removed" takes the trial out of the table. */
export type Outcome = number | "failed" | "removed";

/** A trial's result as the table shows it. */
export type Standing = Outcome | "pending";

export function standingOf({ state, value }: Trial): Standing {
  return value ?? (state === "pending" || state === "failed" ? state : "removed");
}

function describe(standing: Standing): string {
  if (typeof standing === "number") return `given the result ${standing}`;
  return standing === "removed" ? standing : `marked ${standing}`;
}

/** Why `outcome` may not be recorded, if it would replace a result that is not among those `seen`. */
export function objection(trial: Trial, outcome: Outcome, seen: readonly Standing[]): string | undefined {
  const standing = standingOf(trial);
  if (standing === outcome || seen.includes(standing)) return undefined;
  const yours = typeof outcome === "number" ? outcome : "change";
  return `Experiment ${trial.id} was ${describe(standing)} in the meantime, so your ${yours} was not recorded.`;
}
