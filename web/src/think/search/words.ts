// A thought, in sentences.
import { fixed, signed } from "../../ui/format";
import { type Point, valueAt } from "../landscape";
import type { Thought } from "./searcher";

/** Enough to tell apart the ends of a trust region that has shrunk for a whole run. */
const DIGITS = 4;

/** By the library's name for the reason. */
const REASONS: Record<string, string | undefined> = {
  "opening design": "It is spreading its first queries out, before any model chooses.",
  "near the best": "It expects most from a place close to its best result.",
  "another basin": "It is refining a good result away from the best, in case that hill is higher.",
  exploring: "It is trying a place far from its best result.",
  "checking a result": "One result is far better than the others suggest, so it looks right beside it.",
  "at random": "No model guides it.",
};

export const placeOf = (point: Point, digits = DIGITS): string =>
  point.map((x) => fixed(x, digits)).join(", ");

export function reasonOf({ reason = "", region, acquisition }: Thought): string {
  const bounds = region?.map((ends) => ends.map((x) => fixed(x, DIGITS)).join(" to ")).join(" by ");
  const where = bounds
    ? `It searched only its trust region, ${bounds}.`
    : acquisition && reason !== "checking a result" && "It searched the whole space.";
  return [REASONS[reason], where].filter(Boolean).join(" ");
}

export function beliefAt({ model }: Thought, point?: Point, influences?: number[]): string {
  if (!model) return "";
  if (!point || !influences?.length) return "Point anywhere to see each observation’s influence there.";
  const strongest = influences.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const here = (values: number[]): string => fixed(valueAt(values, point), 1);
  const belief = `${here(model.mean)} (95%: ${here(model.low)} to ${here(model.high)})`;
  return `At ${placeOf(point, 2)} it predicts ${belief}. Green observations raise that and rose ones lower it; the strongest gives ${signed(strongest, 2)}.`;
}
