// A space as the texts of a form, and back without loss. The library checks the rules.
import type { Objective, OutcomeConstraint, Parameter, Params, Space } from "nninf";
import { parseNumber } from "./numbers";
import { objectivesOf, type Setting } from "./space";
import type { Rule } from "./wording";

export interface OutcomeRow {
  name: string;
  aim: NonNullable<Objective["goal"]> | OutcomeConstraint["op"];
  /** The target or the limit. */
  value: string;
  noisy: boolean;
  /** What is possible. A blank end is open. */
  range?: [low: string, high: string];
  formula?: string;
  /** What the form has no field for. */
  rest?: Pick<Objective, "threshold" | "weight">;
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
  role?: Parameter["role"];
  guess?: string;
  /** Of a fidelity. */
  target?: string;
  costs?: string;
  /** For one that is new to a study: its value in the experiments so far. */
  soFar: string;
  /** What the row was made from, which knows an array's shape and which labels are numbers. */
  original?: Parameter;
}

export interface MixtureRow {
  parts: string[];
  total: string;
}

export type RuleRow = Rule | MixtureRow;

export interface Form {
  outcomes: OutcomeRow[];
  parameters: ParameterRow[];
  rules: readonly RuleRow[];
  /** Otherwise it has only the usual fields, and those that hold something. */
  showsAll?: boolean;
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

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A longer list is easier to read with a line for each value. */
const LONGEST_IN_LINE = 24;
/** Any but those in a chemical's locants, such as "1,4-dioxane" and "N,N′-dimethylurea". */
const SEPARATING_COMMA =
  /(?<!(?:^|[\s,([-])(?:\d+|[a-z])['′]*),|,(?!(?:(?:\d+|[a-z])['′]*,)*(?:\d+|[a-z])['′]*-)/i;

function joinValues(values: readonly Setting[]): string {
  const needsLines = values.map(String).some((value) => value.length > LONGEST_IN_LINE || /[,;]/.test(value));
  return needsLines ? `${values.join("\n")}\n` : values.join(", ");
}

export function splitValues(text: string): string[] {
  const separator = ["\n", ";"].find((mark) => text.includes(mark)) ?? SEPARATING_COMMA;
  return text
    .split(separator)
    .map((value) => value.trim())
    .filter(Boolean);
}

/** "0,5, 1,5" has decimal commas. */
const splitNumbers = (text: string): string[] => splitValues(text.replaceAll(", ", ";"));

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
  const { name, type, when = {}, role, guess, target, costs } = parameter;
  return {
    ...BLANK_PARAMETER,
    name,
    type,
    ...("low" in parameter && { low: String(parameter.low), high: String(parameter.high) }),
    ...("step" in parameter && { step: String(parameter.step) }),
    ...("log" in parameter && { log: parameter.log }),
    ...("values" in parameter && { values: joinValues(parameter.values) }),
    when: Object.entries(when).map(([name, values]) => ({ name, values: joinValues([values].flat()) })),
    role,
    guess: guess?.toString(),
    target: target?.toString(),
    costs: costs?.join(", "),
    original: parameter,
  };
}

export const rangeFields = (range: Objective["range"]): OutcomeRow["range"] =>
  range && [String(range[0] ?? ""), String(range[1] ?? "")];

export function ruleRowOf(rule: Rule): RuleRow {
  const isMixture =
    "terms" in rule && rule.op === "==" && Object.values(rule.terms).every((factor) => factor === 1);
  return isMixture ? { parts: Object.keys(rule.terms), total: String(rule.value) } : rule;
}

/** For changing a study's space. */
export function formOf(space: Space): Form {
  const outcomeRow = (
    { name, noisy = false, range, formula, threshold, weight }: Objective,
    aim: OutcomeRow["aim"],
    value?: number,
  ): OutcomeRow => ({
    name,
    aim,
    value: String(value ?? ""),
    noisy,
    range: rangeFields(range),
    formula,
    rest: { threshold, weight },
    isSettled: true,
  });
  return {
    outcomes: [
      ...objectivesOf(space).map((each) => outcomeRow(each, each.goal ?? "minimize", each.target)),
      ...(space.outcome_constraints ?? []).map((each) => outcomeRow(each, each.op, each.value)),
    ],
    parameters: space.parameters.map(rowOf),
    rules: space.constraints?.map(ruleRowOf) ?? [],
    showsAll: true,
  };
}

/** The `latest` form, with each row that `own` has added, changed or removed since their common `base`. */
export function rebased(own: Form, base: Form, latest: Form): Form {
  function merged<Row>(rowsOf: (form: Form) => readonly Row[], keyOf: (row: Row) => unknown): Row[] {
    const find = (form: Form, row: Row): Row | undefined =>
      rowsOf(form).find((each) => isSame(keyOf(each), keyOf(row)));
    const isUntouched = (row: Row): boolean => isSame(find(own, row), find(base, row));
    return [
      ...rowsOf(latest).flatMap((row) => (isUntouched(row) ? row : (find(own, row) ?? []))),
      ...rowsOf(own).filter((row) => !isUntouched(row) && !find(latest, row)),
    ];
  }
  return {
    ...latest,
    outcomes: merged(
      (form) => form.outcomes,
      ({ name, aim }) => [name, aim],
    ),
    parameters: merged(
      (form) => form.parameters,
      ({ name }) => name,
    ),
    rules: merged(
      (form) => form.rules,
      (rule) => rule,
    ),
  };
}

function toParameter(row: ParameterRow, index: number): Parameter {
  const { type, original, log } = row;
  const name = original?.name ?? row.name.trim();
  const number = (field: string, text: string): number =>
    parseNumber(`${name || `Parameter ${index + 1}`}: ${field}`, text);
  const values = splitValues(row.values);
  if (type === "boolean") return { name, type };
  if (type === "ordinal")
    return { name, type, values: splitNumbers(row.values).map((value) => number("a value", value)) };
  if (type === "choice") {
    if (original?.type !== "choice") return { name, type, values };
    const isUntouched = row.values === joinValues(original.values);
    if (isUntouched) return { name, type, values: original.values, descriptors: original.descriptors };
    return {
      name,
      type,
      values: values.map((value) => parseSetting(original, value)),
      descriptors: original.descriptors,
    };
  }
  const bounds = { low: number("“From”", row.low), high: number("“To”", row.high) };
  if (type === "array")
    return { name, type, ...bounds, shape: original?.type === type ? original.shape : [] };
  return { name, type, ...bounds, step: row.step.trim() ? number("“Step”", row.step) : undefined, log };
}

function withKnowledge(
  parameter: Parameter,
  { role, guess = "", target = "", costs = "", original }: ParameterRow,
): Parameter {
  const valueOf = (text: string): Parameter["target"] =>
    text.trim() ? parseSetting(parameter, text) : undefined;
  if (role === "block") return { ...parameter, role };
  if (role !== "fidelity")
    return { ...parameter, role, guess: parameter.type === "array" ? original?.guess : valueOf(guess) };
  const prices = splitNumbers(costs).map((cost) => parseNumber(`${parameter.name}: a cost`, cost));
  return {
    ...parameter,
    role,
    target: valueOf(target),
    costs: "values" in parameter && prices.length > 0 ? prices : undefined,
  };
}

function toParameters(rows: ParameterRow[]): Parameter[] {
  const parameters = rows.map((row, index) => {
    const kept = row.original?.type === row.type ? row.original : {};
    const unshown = Object.entries(kept).filter(([key]) => /^(tolerance|properties|unit)$/.test(key));
    return { ...withKnowledge(toParameter(row, index), row), ...Object.fromEntries(unshown) };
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

function toRule(rule: RuleRow, parameters: ParameterRow[]): Rule {
  if (!("parts" in rule)) return rule;
  const parts = parameters.map(({ name }) => name.trim()).filter((name) => rule.parts.includes(name));
  if (parts.length < 2)
    throw new Error(`A mixture has ${parts.length} of its parts ticked, but needs two or more.`);
  return {
    terms: Object.fromEntries(parts.map((name) => [name, 1])),
    op: "==",
    value: parseNumber("A mixture's total", rule.total),
  };
}

export function toSpace({ outcomes, parameters, rules }: Form): Space {
  const objectives: Objective[] = [];
  const limits: OutcomeConstraint[] = [];
  for (const { aim, value, noisy, rest, range: ends = ["", ""], ...row } of outcomes) {
    const name = row.name.trim();
    const number = (what: string): number => parseNumber(`The ${what} for ${name || "a result"}`, value);
    const [low, high] = ends.map((end) =>
      end.trim() ? parseNumber(`The range of ${name || "a result"}`, end) : null,
    );
    const range = (low ?? high) === null ? undefined : ([low, high] as const);
    const formula = row.formula?.trim() || undefined;
    if (isLimit(aim)) limits.push({ name, op: aim, value: number("limit"), noisy, range, formula });
    else
      objectives.push({
        name,
        goal: aim,
        target: aim === "target" ? number("target") : undefined,
        noisy,
        range,
        formula,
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
    constraints: rules.map((rule) => toRule(rule, parameters)),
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
