import { checkText, toJson } from "./checks.js";
import { readTrial, type WireTrial } from "./results.js";
import { callForJson, callForText, toBytes } from "./runtime.js";
import type { Diagnostic, Experiment, Params, Space } from "./types.js";
import { spaceJson } from "./wire.js";

/** Checks a space, or the text of a space file, and returns its normal form. */
export function checkSpace(space: Space | string): Space {
  return callForJson("check_space", spaceJson(space));
}

type FileContent = string | ArrayBuffer | Uint8Array;

/** @internal */
export function tableBytes(field: string, content: FileContent, sheet?: string): Uint8Array {
  const bytes = toBytes(field, content);
  return sheet === undefined
    ? bytes
    : toBytes(field, callForText("sheet_as_csv", bytes, checkText("sheet", sheet)));
}

/** A workbook's visible sheets, and the names in the row that looks most like a header. */
export function tableColumns(
  table: FileContent,
  { sheet }: { sheet?: string } = {},
): { sheets: string[]; columns: string[] } {
  const outline = (bytes: Uint8Array) =>
    callForJson<{ sheets: string[]; columns: string[] }>("table_columns", bytes);
  const whole = outline(toBytes("table", table));
  return sheet === undefined
    ? whole
    : { ...whole, columns: outline(tableBytes("table", table, sheet)).columns };
}

/** Each but `sheet` is a column's name, or a list of them. */
export interface DraftOptions {
  maximize?: string | readonly string[];
  minimize?: string | readonly string[];
  /** The settings outright: no other column is one, unless it is included. */
  settings?: string | readonly string[];
  /** Settings, whatever they look like. */
  include?: string | readonly string[];
  ignore?: string | readonly string[];
  /** Plates, days or the like, whatever they look like. */
  blocks?: string | readonly string[];
  sheet?: string;
}

export interface Draft {
  space: Space;
  /** What was assumed, and what was left out. Show it to the user. */
  notes: string[];
  /** Its doubts, whose messages are also the last of the notes. */
  diagnostics: Diagnostic[];
}

/** A space that fits a table of results, in a CSV file or an .xlsx workbook. */
export function draftSpace(table: FileContent, { sheet, ...roles }: DraftOptions = {}): Draft {
  const named = Object.entries<DraftOptions["include"]>(roles);
  const columns = Object.fromEntries(
    named.map(([role, names]) => [role, names === undefined ? [] : [names].flat()]),
  );
  return callForJson("draft_space", tableBytes("table", table, sheet), toJson(columns));
}

export interface Table {
  /**
   * Ready for `Optimizer.addAll`. A wholly failed experiment has the value NaN, and one outside the space is `earlier`.
   * With several outcomes, each has `values`.
   */
  experiments: Experiment[];
  warnings: string[];
  /** The same warnings as data. */
  diagnostics: Diagnostic[];
}

/**
 * Reads a table as a spreadsheet saved it, as text or as .xlsx. Pass a file's bytes, so that its encoding can be recognised.
 * With `results: false` it needs only the parameters' columns, as in a list of candidates.
 */
export function readCsv(
  space: Space | string,
  csv: FileContent,
  { results = true, sheet }: { results?: boolean; sheet?: string } = {},
): Table {
  type Rows = Omit<Table, "experiments"> & {
    experiments: (WireTrial<Params> & Pick<Experiment, "earlier">)[];
  };
  const table = callForJson<Rows>(
    "read_csv",
    spaceJson(space),
    tableBytes("csv", csv, sheet),
    Number(results),
  );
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
    diagnostics: table.diagnostics,
  };
}
