// Between the form and the library's draft of a space from a table.
import type { Draft } from "nninf";
import { engine } from "../engine/client";
import { type Form, isSame, type OutcomeRow, rangeFields, rowOf, ruleRowOf } from "./form";
import { objectivesOf } from "./space";

export interface TableSource {
  file: File;
  sheets: string[];
  /** The one that was chosen, if there are several. */
  sheet?: string;
  columns: string[];
  isSample?: boolean;
}

export async function outline(file: File, sheet?: string): Promise<TableSource> {
  const { sheets, columns } = await engine.studies.outline(file, sheet);
  if (sheet === undefined && sheets.length > 1) {
    const outlines = await Promise.allSettled(sheets.map((each) => outline(file, each)));
    const readable = outlines.flatMap((each) => (each.status === "fulfilled" ? each.value : []));
    return readable.find((each) => String(each.columns) === String(columns)) ?? { file, sheets, columns };
  }
  return { file, sheets, sheet, columns: [...new Set(columns)] };
}

/** The columns, and "yield" for the replicates "yield 1" and "yield 2". */
export function outcomeChoices(columns: string[]): string[] {
  const stems = columns.flatMap((column) => /^(.+?)[ ._](?:rep ?)?\d+(?: \(.*\))?$/i.exec(column)?.[1] ?? []);
  return [...new Set([...columns, ...stems.filter((stem, index) => stems.indexOf(stem) < index)])];
}

export const namesOf = (outcomes: OutcomeRow[]): string[] => [
  ...new Set(outcomes.map(({ name }) => name).filter(Boolean)),
];

export interface TableDraft extends Draft {
  rows: number;
  /** How many of them seem to list what could be run. */
  candidates: number;
  /** Of the outcomes, in the order of the space's objectives. */
  names: string[];
}

/** `chosen` says of a column whether it is a setting, where the visitor has overruled the library. */
export async function draftFrom(
  { file, sheet }: TableSource,
  names: string[],
  chosen: Map<string, boolean>,
): Promise<TableDraft> {
  const columns = (isSetting: boolean): string[] =>
    [...chosen.keys()].filter((column) => chosen.get(column) === isSetting && !names.includes(column));
  // The draft does not depend on an outcome's aim, which the form has.
  const options = { maximize: names, include: columns(true), ignore: columns(false), sheet };
  const draft = await engine.studies.draft(file, options);
  return { ...draft, names, ...(await engine.studies.countRows(draft.space, file, sheet)) };
}

/** The form for a new draft, with what the visitor has changed in it since the `previous` one. */
export function redrafted(form: Form, { space, names }: TableDraft, previous?: TableDraft): Form {
  const edited = form.parameters.filter((row) => row.original && !isSame(row, rowOf(row.original)));
  const [drafted, draftedBefore] = [space, previous?.space].map(
    (each) => each?.constraints?.map(ruleRowOf) ?? [],
  );
  const hasRule = (rules: readonly unknown[], rule: unknown): boolean =>
    rules.some((each) => isSame(each, rule));
  return {
    ...form,
    outcomes: form.outcomes.map((row) => {
      if (!names.includes(row.name)) return row;
      const { noisy = false, range } = objectivesOf(space)[names.indexOf(row.name)];
      const before = previous && objectivesOf(previous.space)[previous.names.indexOf(row.name)];
      return {
        ...row,
        noisy: row.noisy === (before?.noisy ?? false) ? noisy : row.noisy,
        range: !before || isSame(row.range, rangeFields(before.range)) ? rangeFields(range) : row.range,
      };
    }),
    parameters: space.parameters.map((each) => edited.find(({ name }) => name === each.name) ?? rowOf(each)),
    rules: [
      ...drafted.filter((rule) => hasRule(form.rules, rule) || !hasRule(draftedBefore, rule)),
      ...form.rules.filter((rule) => !hasRule(drafted, rule) && !hasRule(draftedBefore, rule)),
    ],
  };
}
