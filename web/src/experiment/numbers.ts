import type { Params } from "nninf";
import type { Estimate } from "./core";

/** Reads a typed number. A decimal comma is welcome, except where it might separate thousands. */
export function parseNumber(field: string, typed: string): number {
  const text = typed.trim().replace("−", "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new Error(
      `${field} is “${text}”, which could be ${text.replace(",", "")} or ${text.replace(",", ".")}. Type one of those.`,
    );
  }
  const value = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (!Number.isFinite(value))
    throw new Error(`${field} is ${text ? `“${text}”` : "empty"}, but must be a number.`);
  return value;
}

/** Rounds a real for display, to a ten-thousandth of `span` or five digits, whichever is finer. */
export function showValue(value: Params[string], span = Infinity): string {
  if (Array.isArray(value)) return `${value.length} numbers`;
  if (typeof value !== "number" || Number.isInteger(value)) return String(value);
  const digits = Math.max(5, 4 + Math.ceil(Math.log10(Math.abs(value) / span)));
  return String(Number(value.toPrecision(Math.min(digits, 17))));
}

export function showEstimate({ figures }: Estimate): { mean: string; interval: string } {
  const [mean, low, high] = figures.map((figure) => figure.replace(/^-/, "−"));
  return { mean, interval: `${low} to ${high}` };
}
