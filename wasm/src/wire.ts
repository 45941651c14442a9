// The C API's JSON for spaces, options and the values of some parameters.
import { refuse, toJson } from "./checks.js";
import { callForJson, toBytes } from "./runtime.js";
import type { Options, Space } from "./types.js";

export function spaceJson(space: Space | string): string {
  if (typeof space !== "string") return toJson(space);
  return space.includes("\0") ? refuse("a character of the space", "\0", "text") : space;
}

/** JSON would drop an undefined value and all of a Map, and the library a null, in silence. */
export function someValuesJson(field: string, values: unknown): string {
  if (Object.prototype.toString.call(values) !== "[object Object]")
    refuse(field, values, "an object of values by name");
  for (const [name, value] of Object.entries(values as object)) {
    if (value === undefined || value === null) refuse(`${field}.${name}`, value, "a value, or left out");
  }
  return toJson(values);
}

function snakeCase(fields: object): object {
  const rename = (key: string): string => key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [rename(key), value]));
}

export function optionsJson({ paper, network, ...plain }: Options): string {
  return toJson({
    ...snakeCase(plain),
    paper: paper && snakeCase(paper),
    network:
      network && callForJson("network_json", toJson(network.layers), toBytes("weights", network.weights)),
  });
}
