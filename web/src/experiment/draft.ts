// The form that defines a space. It only turns text into values: the library checks the rules.
import type { Goal, Parameter, Space } from "nninf";
import { parseNumber } from "./numbers";

export interface DraftRow {
  name: string;
  type: "real" | "integer" | "ordinal" | "choice";
  low: string;
  high: string;
  step: string;
  log: boolean;
  values: string;
}

export interface Draft {
  objective: string;
  goal: Goal;
  noisy: boolean;
  rows: DraftRow[];
}

export const BLANK_ROW: DraftRow = {
  name: "",
  type: "real",
  low: "",
  high: "",
  step: "",
  log: false,
  values: "",
};

export const EXAMPLE: Draft = {
  objective: "yield",
  goal: "maximize",
  noisy: false,
  rows: [
    { ...BLANK_ROW, name: "temperature", low: "20", high: "120", step: "0.5" },
    { ...BLANK_ROW, name: "minutes", type: "integer", low: "5", high: "90", step: "5" },
    { ...BLANK_ROW, name: "solvent", type: "choice", values: "water, ethanol, acetone" },
  ],
};

function toParameter(row: DraftRow, index: number): Parameter {
  const name = row.name.trim();
  const number = (field: string, text: string): number =>
    parseNumber(`${name || `Parameter ${index + 1}`}: ${field}`, text);
  const values = row.values
    .split(row.values.includes(";") ? ";" : ",")
    .map((value) => value.trim())
    .filter(Boolean);
  if (row.type === "choice") return { name, type: "choice", values };
  if (row.type === "ordinal")
    return { name, type: "ordinal", values: values.map((value) => number("a value", value)) };
  const step = row.step.trim() ? number("“Step”", row.step) : undefined;
  return {
    name,
    type: row.type,
    low: number("“From”", row.low),
    high: number("“To”", row.high),
    step,
    log: row.log,
  };
}

export function toSpace({ objective, goal, noisy, rows }: Draft): Space {
  return { objectives: [{ name: objective.trim(), goal, noisy }], parameters: rows.map(toParameter) };
}
