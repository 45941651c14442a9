// The C API's JSON for spaces, options and the values of some parameters.
import { refuse, toJson } from "./checks.js";
import { callForJson, toBytes } from "./runtime.js";
import type { ExternalNetwork, Network, Options, Parameter, Space } from "./types.js";

/** As numbers, since a large table would be too long as JSON. Any other fault is the library's to name. */
function withPlainDescriptors(parameter: Parameter): object {
  const given: unknown = parameter?.type === "choice" && parameter.descriptors;
  const rows = (Array.isArray(given) ? given : []) as ArrayLike<unknown>[];
  if (!rows[0]?.length) return parameter;
  const columns = rows[0].length;
  const table = new Float64Array(rows.length * columns);
  rows.forEach((row, i) => {
    const field = `row ${i + 1} of the descriptors of ${JSON.stringify(parameter.name)}`;
    if (row?.length !== columns) refuse(field, row, `${columns} numbers like the first`);
    for (let j = 0; j < columns; j++)
      table[i * columns + j] =
        row[j] === null
          ? NaN
          : typeof row[j] === "number"
            ? (row[j] as number)
            : refuse(`an entry in ${field}`, row[j], "a number, or null if missing");
  });
  return { ...parameter, descriptors: callForJson("descriptors_json", table, columns) };
}

export function spaceJson(space: Space | string): string {
  if (typeof space !== "string") {
    const parameters: readonly Parameter[] = space?.parameters;
    return toJson(
      Array.isArray(parameters) ? { ...space, parameters: parameters.map(withPlainDescriptors) } : space,
    );
  }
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

export function isExternal(network: Network | ExternalNetwork): network is ExternalNetwork {
  return typeof network === "object" && "features" in network;
}

export function optionsJson({ paper, network, ...plain }: Options): string {
  return toJson({
    ...snakeCase(plain),
    paper: paper && snakeCase(paper),
    network:
      network && !isExternal(network)
        ? callForJson("network_json", toJson(network.layers), toBytes("weights", network.weights))
        : undefined,
  });
}

export function amongJson({
  fixed = {},
  candidates,
}: {
  fixed?: object;
  candidates?: readonly unknown[];
}): (string | null)[] {
  return [someValuesJson("fixed", fixed), candidates === undefined ? null : toJson(candidates)];
}
