// The names in a space.
import type { Objective, Parameter, Params, Space } from "nninf";

export type Setting = Params[string];

/** With fewer results of an outcome, what the model says of it is mostly chance. */
export const ENOUGH = 6;

/** Names are the visitor's, and one may be "constructor". */
export const own = <T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined =>
  record && Object.hasOwn(record, name) ? record[name] : undefined;

export const objectivesOf = (space: Space): readonly Objective[] => space.objectives ?? [{ name: "value" }];

/** The objectives' names, then those of the outcomes that only have limits. */
export const outcomesOf = (space: Space): string[] => [
  ...new Set([...objectivesOf(space), ...(space.outcome_constraints ?? [])].map(({ name }) => name)),
];

export const isCompared = (space: Space): boolean => objectivesOf(space)[0].compared === true;

export const isComputed = (space: Space, outcome: string): boolean =>
  [...objectivesOf(space), ...(space.outcome_constraints ?? [])].some(
    ({ name, formula }) => name === outcome && formula,
  );

export const isBlock = ({ role }: Parameter): boolean => role === "block";
