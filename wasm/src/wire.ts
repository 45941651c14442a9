// The C API's JSON for spaces and options.
import { refuse, toJson } from "./checks.js";
import { callForJson, toBytes } from "./runtime.js";
import type { Options, Space } from "./types.js";

export function spaceJson(space: Space | string): string {
  if (typeof space !== "string") return toJson(space);
  return space.includes("\0") ? refuse("a character of the space", "\0", "text") : space;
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
