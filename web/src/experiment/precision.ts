// Which differences between two numbers matter.
import type { Parameter } from "nninf";

/** A suggestion is shown in 200 to 2,000 steps of its range: finer than a model can tell or a hand can set. */
const LEAST_STEPS = 200;

/** The power of ten to which a suggestion near `value` is shown, or 0 if every digit counts. */
export function grainOf(parameter: Parameter, value: number): number {
  if (parameter.type !== "real" || parameter.step) return 0;
  const { low, high, log } = parameter;
  const span = log ? Math.abs(value) * Math.log(high / low) : high - low;
  return 10 ** Math.floor(Math.log10(span / LEAST_STEPS));
}

/** A spreadsheet holds 15 digits, and may cut the rest off. */
const SPREADSHEET_ERROR = 2e-14;
/** In a CSV file it saves what a cell shows, which by default is at least 6. */
const SAVED_DIGITS = [6, 7, 8, 9, 10, 11, 12, 13, 14];

/** Whether `read` is `written`, perhaps after a trip through a spreadsheet. */
export function cameBackAs(written: number, read: number): boolean {
  const error = Math.abs(written - read);
  if (error <= SPREADSHEET_ERROR * Math.abs(written)) return true;
  if (Number.isInteger(written) || error > 10 ** (1 - SAVED_DIGITS[0]) * Math.abs(written)) return false;
  return SAVED_DIGITS.some((digits) => Number(written.toPrecision(digits)) === read);
}
