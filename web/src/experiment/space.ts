// Reading a space: its outcomes, and which settings belong to it.
import type { Conditions, Objective, Parameter, Params, Space, Trial } from "nninf";

export type Setting = Params[string];

/** Names are the visitor's, and one may be "constructor". */
export const own = <T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined =>
  record && Object.hasOwn(record, name) ? record[name] : undefined;

export const objectivesOf = (space: Space): readonly Objective[] => space.objectives ?? [{ name: "value" }];

/** The objectives' names, then those of the outcomes that only have limits. */
export const outcomesOf = (space: Space): string[] => [
  ...new Set([...objectivesOf(space), ...(space.outcome_constraints ?? [])].map(({ name }) => name)),
];

export const isCompared = (space: Space): boolean => objectivesOf(space)[0].compared === true;

/** Lower is better. */
export function lossOf({ goal, target }: Objective, value: number): number {
  if (target !== undefined) return Math.abs(value - target);
  return goal === "maximize" ? -value : value;
}

/** As measured. An outcome that is yet to come breaks none. */
export const breaksLimit = ({ outcome_constraints: limits = [] }: Space, { values }: Trial): boolean =>
  limits.some(({ name, op, value: limit }) => {
    const value = own(values, name) ?? limit;
    return op === "<=" ? value > limit : value < limit;
  });

const holds = (conditions: Conditions, params: Params): boolean =>
  Object.entries(conditions).every(([name, values]) =>
    [values].flat().some((value) => value === own(params, name)),
  );

/** Asks `settingOf` for each parameter that the earlier ones make active. */
export function activeSettings(
  space: Space,
  settingOf: (parameter: Parameter) => Setting | undefined,
): Params {
  let params: Params = {};
  for (const parameter of space.parameters) {
    const setting = holds(parameter.when ?? {}, params) ? settingOf(parameter) : undefined;
    if (setting !== undefined) params = { ...params, [parameter.name]: setting };
  }
  return params;
}

export const inRanges = ({ parameters }: Space, params: Params): boolean =>
  parameters.every((parameter) => {
    const setting = own(params, parameter.name);
    if (setting === undefined || parameter.type === "boolean") return true;
    if ("values" in parameter) return parameter.values.some((value) => value === setting);
    return [setting].flat().every((each) => Number(each) >= parameter.low && Number(each) <= parameter.high);
  });

/** A sum counts as kept within this share of its bound, which is far above rounding. */
const SLACK = 1e-9;

export function keepsRules({ constraints = [] }: Space, params: Params): boolean {
  const amount = (name: string): number => Number(own(params, name) ?? 0);
  return constraints.every((rule) => {
    if ("formula" in rule) return true; // only the library reads those
    if ("forbid" in rule) return !holds(rule.forbid, params);
    if ("at_most" in rule) return rule.nonzero.filter(amount).length <= rule.at_most;
    const sum = Object.entries(rule.terms).reduce((sum, [name, factor]) => sum + factor * amount(name), 0);
    if (Math.abs(sum - rule.value) <= SLACK * Math.abs(rule.value)) return true;
    return rule.op === (sum < rule.value ? "<=" : ">=");
  });
}
