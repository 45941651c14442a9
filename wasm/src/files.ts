import { readTrial, type WireTrial } from "./results.js";
import { callForJson, toBytes } from "./runtime.js";
import type { Experiment, Params, Space } from "./types.js";
import { spaceJson } from "./wire.js";

/** Checks a space, or the text of a space file, and returns its normal form. */
export function checkSpace(space: Space | string): Space {
  return callForJson("check_space", spaceJson(space));
}

export interface Table {
  /**
   * Ready for `Optimizer.addAll`. A wholly failed experiment has the value NaN, and one outside the space is `earlier`.
   * With several outcomes, each has `values`.
   */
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
  type Rows = { experiments: (WireTrial<Params> & Pick<Experiment, "earlier">)[]; warnings: string[] };
  const table = callForJson<Rows>("read_csv", spaceJson(space), toBytes("csv", csv), Number(results));
  const { objectives = [], outcome_constraints: constraints = [] } = checkSpace(space);
  const isNamed = new Set([...objectives, ...constraints].map(({ name }) => name)).size > 1;
  return {
    experiments: table.experiments.map(({ earlier, ...wire }) => {
      const { state, ...row } = readTrial(wire);
      const { params, value, stderr } = row;
      return {
        ...(isNamed ? row : { params, stderr }),
        value: state === "failed" && !row.failedOutcomes ? NaN : value,
        ...(earlier && { earlier }),
      };
    }),
    warnings: table.warnings,
  };
}
