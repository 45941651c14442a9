// A space and its settings, in words.
import type { Objective, OutcomeConstraint, Space } from "nninf";
import type { LabelCode, Notes } from "./core";
import { showValue } from "./numbers";
import type { Setting } from "./space";

/** Enough to know a label by, beside its code. */
const KEPT_OF_LABEL = 12;
/** More would show only the error of binary fractions. */
const SETTING_DIGITS = 12;

export const RELATIONS = { "<=": "at most", ">=": "at least", "==": "exactly" };

export const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const codeOf = (codes: LabelCode[], name: string, label?: Setting): string | undefined =>
  codes.find((code) => code[0] === name && code[2] === label)?.[1];

export function showSetting(codes: LabelCode[], name: string, setting?: Setting): string {
  if (setting === undefined) return "–";
  if (typeof setting === "boolean") return setting ? "yes" : "no";
  if (typeof setting === "number") return String(Number(setting.toPrecision(SETTING_DIGITS)));
  const [code, letters] = [codeOf(codes, name, setting), [...showValue(setting)]];
  if (!code) return letters.join("");
  return `${code} ${letters.slice(0, KEPT_OF_LABEL).join("")}${letters.length > KEPT_OF_LABEL ? "…" : ""}`;
}

export const showNotes = (notes: Notes): string =>
  notes.map(([column, text]) => (/^notes?$/i.test(column) ? text : `${column}: ${text}`)).join("; ");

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
