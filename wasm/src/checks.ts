// WebAssembly turns any argument into a number in silence, so `undefined` would be trial 0 or a failure.
import { NninfError } from "./error.js";

/** `String` alone would show `[]` as nothing, and `[3]` and `3n` as the number 3. */
function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  return typeof value === "object" && value ? Object.prototype.toString.call(value) : String(value);
}

export function refuse(field: string, value: unknown, rule: string): never {
  const isPath = /^\S+$/.test(field); // and not a name in words
  throw new NninfError("invalidInput", `${field} is ${show(value)}, but must be ${rule}`, {
    code: "invalid_value",
    ...(isPath && { field }),
  });
}

export function checkNumber(field: string, value: unknown): number {
  return typeof value === "number" ? value : refuse(field, value, "a number");
}

export function checkText(field: string, value: unknown): string {
  return typeof value === "string" ? value : refuse(field, value, "a string");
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
    if (typeof value === "bigint") refuse(key, value, "a number");
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  });
}
