// The values that the visitor holds fixed. They last as long as the tab.
import type { Parameter, Params, Space } from "nninf";
import { parseSetting } from "./form";
import { isBlock } from "./space";
import { typing } from "./typing";

export const holding = (study: string, { name }: Parameter): ReturnType<typeof typing> =>
  typing(`${study}/held/${name}`);

export const isHeld = (study: string, parameter: Parameter): boolean =>
  !!holding(study, parameter)[0]?.trim();

export const heldValues = (study: string, parameters: readonly Parameter[]): Params =>
  Object.fromEntries(
    parameters
      .filter((each) => isHeld(study, each))
      .map((each) => [each.name, parseSetting(each, holding(study, each)[0] ?? "")]),
  );

/** Those that a recipe keeps, which is for any plate, and for the real experiment. */
export const heldSettings = (study: string, { parameters }: Space): Params =>
  heldValues(
    study,
    parameters.filter((each) => !isBlock(each) && each.role !== "fidelity"),
  );
