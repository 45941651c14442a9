// WebAssembly turns any argument into a number in silence, so `undefined` would be trial 0 or a failure.
import { NninfError } from "./error.js";

export function refuse(field: string, value: unknown, rule: string): never {
  const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new NninfError("invalidInput", `${field} is ${shown}, but must be ${rule}`);
}

export function checkNumber(field: string, value: unknown): number {
  return typeof value === "number" ? value : refuse(field, value, "a number");
}

/** A value that fits the C API's `size_t`. */
export function checkSize(field: string, value: unknown, least = 0): number {
  const fits = typeof value === "number" && Number.isInteger(value) && value >= least && value < 2 ** 31;
  return fits ? value : refuse(field, value, `a whole number from ${least} to ${2 ** 31 - 1}`);
}

/** JSON for the C API. It refuses NaN and infinities, which JSON would turn into null, meaning "not given". */
export function toJson(data: unknown): string {
  return JSON.stringify(data ?? null, (key, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) refuse(key, value, "finite");
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  });
}
