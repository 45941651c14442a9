// A space as the texts of a form, and back without loss. The library checks the rules.
import type { Objective, OutcomeConstraint, Parameter, Params, Space } from "nninf";
import { parseNumber } from "./numbers";
import { objectivesOf, type Setting } from "./space";
import { isLong, type Rule } from "./wording";

export interface OutcomeRow {
  name: string;
  aim: NonNullable<Objective["goal"]> | OutcomeConstraint["op"];
  /** The target or the limit. */
  value: string;
  noisy: boolean;
  /** What the form has no field for. */
  rest?: Pick<Objective, "range" | "threshold">;
  /** The study has it already, so its name and aim must stay. */
  isSettled?: boolean;
}

export interface ParameterRow {
  name: string;
  type: Parameter["type"];
  low: string;
  high: string;
  step: string;
  log: boolean;
  values: string;
  when: { name: string; values: string }[];
  /** For one that is new to a study: its value in the experiments so far. */
  soFar: string;
  /** What the row was made from, which knows an array's shape and which labels are numbers. */
  original?: Parameter;
}

export interface Form {
  outcomes: OutcomeRow[];
  parameters: ParameterRow[];
  rules: readonly Rule[];
}

export const BLANK_OUTCOME: OutcomeRow = { name: "", aim: "maximize", value: "", noisy: false };

export const BLANK_PARAMETER: ParameterRow = {
  name: "",
  type: "real",
  low: "",
  high: "",
  step: "",
  log: false,
  values: "",
  when: [],
  soFar: "",
};

export const EXAMPLE: Form = {
  outcomes: [{ ...BLANK_OUTCOME, name: "yield" }],
  parameters: [
    { ...BLANK_PARAMETER, name: "temperature", low: "20", high: "120", step: "0.5" },
    { ...BLANK_PARAMETER, name: "minutes", type: "integer", low: "5", high: "90", step: "5" },
    { ...BLANK_PARAMETER, name: "solvent", type: "choice", values: "water, ethanol, acetone" },
  ],
  rules: [],
};

export const isLimit = (aim: OutcomeRow["aim"]): aim is OutcomeConstraint["op"] =>
  aim === "<=" || aim === ">=";

function joinValues(values: readonly Setting[]): string {
  const needsLines = values.some((value) => isLong(value) || /[,;]/.test(String(value)));
  return needsLines ? `${values.join("\n")}\n` : values.join(", ");
}

function splitValues(text: string): string[] {
  const separator = ["\n", ";"].find((mark) => text.includes(mark)) ?? ",";
  return text
    .split(separator)
    .map((value) => value.trim())
    .filter(Boolean);
}

/** The value of `parameter` that a typed text stands for. */
export function parseSetting(parameter: Parameter, text: string): number | string | boolean {
  const typed = text.trim();
  if (parameter.type === "choice")
    return parameter.values.find((value) => String(value).trim() === typed) ?? typed;
  if (parameter.type !== "boolean") return parseNumber(parameter.name, typed);
  if (/^(yes|true|no|false)$/i.test(typed)) return /^[yt]/i.test(typed);
  throw new Error(`${parameter.name} is ${typed ? `“${typed}”` : "empty"}, but must be yes or no.`);
}

export function rowOf(parameter: Parameter): ParameterRow {
  const { name, type, when = {} } = parameter;
  return {
    ...BLANK_PARAMETER,
    name,
    type,
    ...("low" in parameter && { low: String(parameter.low), high: String(parameter.high) }),
    ...("step" in parameter && { step: String(parameter.step) }),
    ...("log" in parameter && { log: parameter.log }),
    ...("values" in parameter && { values: joinValues(parameter.values) }),
    when: Object.entries(when).map(([name, values]) => ({ name, values: joinValues([values].flat()) })),
    original: parameter,
  };
}

/** For changing a study's space. */
export function formOf(space: Space): Form {
  const outcomeRow = (
    { name, noisy = false, range, threshold }: Objective,
    aim: OutcomeRow["aim"],
    value?: number,
  ): OutcomeRow => ({
    name,
    aim,
    value: String(value ?? ""),
    noisy,
    rest: { range, threshold },
    isSettled: true,
  });
  return {
    outcomes: [
      ...objectivesOf(space).map((each) => outcomeRow(each, each.goal ?? "minimize", each.target)),
      ...(space.outcome_constraints ?? []).map((each) => outcomeRow(each, each.op, each.value)),
    ],
    parameters: space.parameters.map(rowOf),
    rules: space.constraints ?? [],
  };
}

function toParameter(row: ParameterRow, index: number): Parameter {
  const { type, original, log } = row;
  const name = original?.name ?? row.name.trim();
  const number = (field: string, text: string): number =>
    parseNumber(`${name || `Parameter ${index + 1}`}: ${field}`, text);
  const values = splitValues(row.values);
  if (type === "boolean") return { name, type };
  if (type === "ordinal") return { name, type, values: values.map((value) => number("a value", value)) };
  if (type === "choice") {
    if (original?.type !== "choice") return { name, type, values };
    const isUntouched = row.values === joinValues(original.values);
    return {
      name,
      type,
      values: isUntouched ? original.values : values.map((v) => parseSetting(original, v)),
    };
  }
  const bounds = { low: number("“From”", row.low), high: number("“To”", row.high) };
  if (type === "array")
    return { name, type, ...bounds, shape: original?.type === type ? original.shape : [] };
  return { name, type, ...bounds, step: row.step.trim() ? number("“Step”", row.step) : undefined, log };
}

function toParameters(rows: ParameterRow[]): Parameter[] {
  const parameters = rows.map((row, index) => {
    const kept = row.original?.type === row.type ? row.original : {};
    const unshown = Object.entries(kept).filter(([key]) =>
      /^(role|target|costs|guess|tolerance|properties)$/.test(key),
    );
    return { ...toParameter(row, index), ...Object.fromEntries(unshown) };
  });
  return parameters.map((parameter, index) => {
    const conditions = rows[index].when.map(({ name, values }) => {
      const parent = parameters.find((other) => other.name === name);
      return [
        name,
        splitValues(values).map((value) => (parent ? parseSetting(parent, value) : value)),
      ] as const;
    });
    return conditions.length > 0 ? { ...parameter, when: Object.fromEntries(conditions) } : parameter;
  });
}

export function toSpace({ outcomes, parameters, rules }: Form): Space {
  const objectives: Objective[] = [];
  const limits: OutcomeConstraint[] = [];
  for (const { aim, value, noisy, rest, ...row } of outcomes) {
    const name = row.name.trim();
    const number = (what: string): number => parseNumber(`The ${what} for ${name || "a result"}`, value);
    if (isLimit(aim)) limits.push({ name, op: aim, value: number("limit"), noisy, range: rest?.range });
    else
      objectives.push({
        name,
        goal: aim,
        target: aim === "target" ? number("target") : undefined,
        noisy,
        ...rest,
      });
  }
  if (objectives.length === 0)
    throw new Error(
      "Every result has only a limit, but one must be maximised, minimised or aimed at a target.",
    );
  return {
    objectives,
    outcome_constraints: limits,
    parameters: toParameters(parameters),
    constraints: rules,
  };
}

/** The values that the form's new parameters have had so far. */
export function soFarOf({ parameters }: Form): Params {
  return Object.fromEntries(
    parameters.flatMap((row, index) => {
      const parameter = toParameter(row, index);
      return row.soFar.trim() ? [[parameter.name, parseSetting(parameter, row.soFar)] as const] : [];
    }),
  );
}
