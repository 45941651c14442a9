import type { Trial } from "nninf";
import { counted } from "../ui/format";
import type { Matches } from "./matching";
import { parseResult } from "./numbers";
import { cameBackAs } from "./precision";
import { type Readings, standingOf } from "./results";

/** The cells of a spreadsheet's clipboard, by row. */
export const cellsOf = (text: string): string[][] =>
  text
    .replace(/\r?\n$/, "")
    .split(/\r?\n/)
    .map((line) => line.split("\t"));

/** Lays pasted cells over `trials` and `outcomes`, which begin at the field that took them. A blank is passed over. */
export function matchCells(cells: string[][], trials: Trial[], outcomes: string[]): Matches {
  const hasHeader = cells[0][0].trim().toLowerCase() === outcomes[0].toLowerCase();
  const rows = cells.slice(hasHeader ? 1 : 0);
  const width = Math.max(...rows.map(({ length }) => length));
  if (rows.length > trials.length || width > outcomes.length) {
    throw new Error(
      `You pasted ${counted(rows.length, "row")} of ${counted(width, "cell")}, but from here there is room for ` +
        `${counted(trials.length, "row")} of ${counted(outcomes.length, "result")}. Nothing was recorded.`,
    );
  }

  const matches: Matches = { known: 0, fills: [], questions: [], additions: [] };
  for (const [index, row] of rows.entries()) {
    const trial = trials[index];
    const readings: Readings = new Map();
    for (const [column, cell] of row.entries()) {
      if (!cell.trim()) continue;
      const outcome = outcomes[column];
      const value = parseResult(`The pasted ${outcome} of experiment ${trial.id}`, cell);
      const held = standingOf(trial, outcome);
      const isKnown =
        typeof held === "number" && value !== "failed" ? cameBackAs(held, value) : held === value;
      if (!isKnown) readings.set(outcome, { value });
    }
    const replaces = [...readings.keys()].some((outcome) => standingOf(trial, outcome) !== "pending");
    if (readings.size > 0) (replaces ? matches.questions : matches.fills).push({ trial, readings });
    else if (row.some((cell) => cell.trim())) matches.known++;
  }
  return matches;
}
