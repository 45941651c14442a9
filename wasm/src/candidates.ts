// Spares repeated asks among the same candidates the writing of their JSON.
import { toJson } from "./checks.js";

type Fields = Record<string, unknown>;

/** Whether `value` holds the same data as `copy`, which was read from JSON. */
function isSame(value: unknown, copy: unknown): boolean {
  if (typeof value !== "object" || typeof copy !== "object" || !value || !copy) return value === copy;
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (Array.isArray(copy)) {
    const list = value as ArrayLike<unknown>;
    return isList && list.length === copy.length && copy.every((item, i) => isSame(list[i], item));
  }
  const keys = Object.keys(copy);
  return (
    !isList &&
    Object.keys(value).length === keys.length &&
    keys.every((key) => isSame((value as Fields)[key], (copy as Fields)[key]))
  );
}

/** Keeps a copy of the last list, since the caller may change that list in place. */
export class CandidateCache {
  #json = "[]";
  #copy: unknown = [];

  json(candidates: readonly unknown[]): string {
    if (!isSame(candidates, this.#copy)) {
      const json = toJson(candidates);
      this.#copy = JSON.parse(json);
      this.#json = json;
    }
    return this.#json;
  }
}
