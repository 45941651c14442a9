import { callForJson, toBytes } from "./runtime.js";
import type { Experiment, Space } from "./types.js";
import { spaceJson } from "./wire.js";

/** Checks a space, or the text of a space file, and returns its normal form. */
export function checkSpace(space: Space | string): Space {
  return callForJson("check_space", spaceJson(space));
}

export interface Table {
  /** Ready for `Optimizer.addAll`. A failed experiment has the value NaN. */
  experiments: Experiment[];
  warnings: string[];
}

/**
 * Reads a table as a spreadsheet saved it. Pass a file's bytes, so that its encoding can be recognised.
 * With `results: false` it needs only the parameters' columns, as in a list of candidates.
 */
export function readCsv(
  space: Space | string,
  csv: string | ArrayBuffer | Uint8Array,
  { results = true }: { results?: boolean } = {},
): Table {
  type Rows = { experiments: (Experiment & { state?: string })[]; warnings: string[] };
  const table = callForJson<Rows>("read_csv", spaceJson(space), toBytes("csv", csv), Number(results));
  return {
    experiments: table.experiments.map(({ state, ...row }) =>
      state === "failed" ? { ...row, value: NaN } : row,
    ),
    warnings: table.warnings,
  };
}
