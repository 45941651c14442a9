// A space and its settings, in words.
import type { Objective, OutcomeConstraint, Parameter, Space, Trial } from "nninf";
import { roundTo, showValue } from "./numbers";
import { grainOf } from "./precision";
import { own, type Setting } from "./space";

/** Longer labels are cut, as in the report. */
const LONGEST_LABEL = 24;
const KEPT_OF_LABEL = 12;

export const RELATIONS = { "<=": "at most", ">=": "at least", "==": "exactly" };

export const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const isLong = (label: Setting): boolean => String(label).length > LONGEST_LABEL;

/** Such as L3 for the third ligand. */
export const codeOf = ({ name }: Parameter, index: number): string =>
  `${[...name][0].toUpperCase()}${index + 1}`;

/** Long labels often begin alike, so one that is cut gets its code. */
export function showLabel(parameter: Parameter, label: Setting): string {
  if (typeof label === "boolean") return label ? "yes" : "no";
  if (typeof label !== "string" || !isLong(label)) return String(label);
  const index = parameter.type === "choice" ? parameter.values.indexOf(label) : -1;
  return `${index < 0 ? "" : `${codeOf(parameter, index)} `}${[...label].slice(0, KEPT_OF_LABEL).join("")}…`;
}

/** A suggestion's last digits are arbitrary, unlike those that the visitor gave. */
export function showSetting(
  parameter: Parameter,
  { params, reason }: Pick<Trial, "params" | "reason">,
): string {
  const setting = own(params, parameter.name);
  if (setting === undefined) return "–";
  if (!("low" in parameter)) return showLabel(parameter, setting);
  const { low, high } = parameter;
  if (typeof setting !== "number" || !reason || setting <= low || setting >= high)
    return showValue(setting, high - low);
  return String(Math.min(high, Math.max(low, roundTo(setting, grainOf(parameter, setting)))));
}

function showAim({ name, goal, target, compared }: Objective): string {
  if (compared) return `find the best ${name}, by comparison`;
  if (goal === "target") return `bring ${name} to ${target}`;
  return `${goal === "maximize" ? "maximise" : "minimise"} ${name}`;
}

export const showAims = (objectives: readonly Objective[]): string =>
  capitalised(listed(objectives.map(showAim)));

export const showLimits = (limits: readonly OutcomeConstraint[]): string =>
  listed(limits.map(({ name, op, value }) => `${name} ${RELATIONS[op]} ${value}`));

export type Rule = NonNullable<Space["constraints"]>[number];

export function showRule(rule: Rule): string {
  if ("formula" in rule) return rule.formula;
  if ("at_most" in rule) return `At most ${rule.at_most} of ${listed([...rule.nonzero])} are other than 0`;
  if ("forbid" in rule) {
    const parts = Object.entries(rule.forbid).map(
      ([name, values]) => `${name} ${[values].flat().join(" or ")}`,
    );
    return `Never ${parts.join(" with ")}`;
  }
  const terms = Object.entries(rule.terms).map(([name, factor]) =>
    factor === 1 ? name : `${factor} × ${name}`,
  );
  return `${terms.join(" + ")} is ${RELATIONS[rule.op]} ${rule.value}`;
}
