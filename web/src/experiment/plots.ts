// The charts of a study's findings.
import * as Plot from "@observablehq/plot";
import type { HeldOut } from "nninf";
import { without } from "../ui/lists";
import type { LabelCode, Row } from "./core";
import type { Effect, Verdict } from "./questions";
import { own } from "./space";
import type { StudyView } from "./study";
import { showSetting } from "./wording";

const MOST_DOTS = 500;
/** Of a longer list of labels, a chart has the best and the worst. */
const MOST_LABELS = 12;
const FRAME = { marginLeft: 40, marginRight: 10, marginTop: 22, marginBottom: 32 };
const AXIS = { ticks: 4, tickSize: 0, tickPadding: 6, nice: true, labelArrow: false };
const RING = { r: 5.5, stroke: "var(--model)", strokeWidth: 2 };
/** The width of a letter in a chart's labels, in pixels. */
const LETTER = 6.4;

/** An even sample, so that a long study is as quick to draw as a short one. */
const thinned = <T>(rows: T[]): T[] =>
  rows.filter((_, index) => index % Math.ceil(rows.length / MOST_DOTS) === 0);

const valueOf = (name: string) => (trial: Row) => own(trial.values, name);

/** Results that could be the best are filled, and the others are crosses. */
function resultMarks({ trials }: StudyView, channels: Plot.DotOptions): Plot.Markish[] {
  const rows = thinned(trials.filter(({ isCheap }) => !isCheap));
  const counts = (trial: Row): boolean => !trial.breaksLimit && !trial.isOutside;
  const others = rows.filter((trial) => !counts(trial));
  return [
    Plot.dot(rows.filter(counts), { ...channels, r: 2.5, fill: "var(--ink)", fillOpacity: 0.45 }),
    Plot.dot(others, { ...channels, r: 2.5, symbol: "times", stroke: "var(--soft)", strokeWidth: 1 }),
  ];
}

/** One slip would flatten the rest of a chart. */
export const withoutSuspects = <T extends { id: number }>(rows: T[], suspects: { id: number }[]): T[] =>
  rows.filter((row) => suspects.every(({ id }) => id !== row.id));

export function progressPlot(whole: StudyView, { front, records, suspects }: Verdict): Plot.PlotOptions {
  const view = { ...whole, trials: withoutSuspects(whole.trials, suspects) };
  const [objective] = view.objectives;
  const places = new Map(whole.trials.map(({ id }, place) => [id, place]));
  const channels = { x: ({ id }: Row) => places.get(id), y: valueOf(objective.name) };
  const latest = view.trials.filter(({ state }) => state === "complete").at(-1);
  const steps = [
    ...records,
    ...records.slice(-1).map((record) => ({ ...record, id: (latest ?? record).id })),
  ];
  return {
    ...FRAME,
    height: 160,
    x: {
      ...AXIS,
      nice: false,
      label: "experiment",
      tickFormat: (place: number) => whole.trials[place]?.number ?? "",
    },
    y: { ...AXIS, label: objective.name, grid: true },
    marks: [
      resultMarks(view, channels),
      Plot.line(steps, { ...channels, curve: "step-after", stroke: "var(--ink)" }),
      Plot.dot(front, { ...channels, ...RING }),
    ],
  };
}

export function frontPlot(view: StudyView, front: Row[], across: string, up: string): Plot.PlotOptions {
  const channels = { x: valueOf(across), y: valueOf(up) };
  return {
    ...FRAME,
    height: 210,
    x: { ...AXIS, label: across },
    y: { ...AXIS, label: up, grid: true },
    marks: [
      resultMarks(view, channels),
      // With more objectives, a line between two of them would mean nothing.
      view.objectives.length === 2 ? Plot.line(front, { ...channels, stroke: "var(--model)" }) : null,
      Plot.dot(front, { ...channels, r: 4, fill: "var(--model)" }),
    ],
  };
}

export function fitPlot(heldOut: HeldOut[]): Plot.PlotOptions {
  const rows = thinned(heldOut);
  const values = rows.map(({ value }) => value);
  const diagonal = [Math.min(...values), Math.max(...values)];
  return {
    ...FRAME,
    height: 190,
    x: { ...AXIS, label: "measured" },
    y: { ...AXIS, label: "predicted", grid: true },
    marks: [
      Plot.line(diagonal, { x: diagonal, y: diagonal, stroke: "var(--edge)" }),
      Plot.dot(rows, { x: "value", y: "mean", r: 2.75, fill: "var(--model)", fillOpacity: 0.65 }),
    ],
  };
}

/** One scale for all of the effects, so that a small one looks small. */
export function domainOf(effects: Effect[]): [number, number] {
  const points = effects.flatMap(({ curve }) => curve);
  return [Math.min(...points.map(({ low }) => low)), Math.max(...points.map(({ high }) => high))];
}

function labelsPlot({ name, curve }: Effect, domain: number[], codes: LabelCode[]): Plot.PlotOptions {
  const kept = without(curve, MOST_LABELS / 2, Math.max(0, curve.length - MOST_LABELS));
  const rows = kept.map((point) => ({ ...point, label: showSetting(codes, name, point.setting) }));
  const labels = rows.map(({ label }) => label);
  return {
    marginLeft: 10 + LETTER * Math.max(...labels.map(({ length }) => length)),
    marginRight: FRAME.marginRight,
    marginTop: 0,
    marginBottom: 20,
    height: 24 + 16 * rows.length,
    x: { ...AXIS, ticks: 3, domain, nice: false, label: null, grid: true },
    y: { type: "point", domain: labels, tickSize: 0, label: null },
    marks: [
      Plot.ruleY(rows, { y: "label", x1: "low", x2: "high", stroke: "var(--model-wash)", strokeWidth: 6 }),
      Plot.dot(rows, { y: "label", x: "mean", r: 3, fill: "var(--model)" }),
    ],
  };
}

export const leavesLabelsOut = ({ parameter, curve }: Effect): boolean =>
  parameter.type === "choice" && curve.length > MOST_LABELS;

export function effectPlot(effect: Effect, domain: number[], codes: LabelCode[]): Plot.PlotOptions {
  const { parameter, curve } = effect;
  if (parameter.type === "choice" || parameter.type === "boolean") return labelsPlot(effect, domain, codes);
  const isLog = "log" in parameter && parameter.log;
  return {
    ...FRAME,
    marginTop: 6,
    marginBottom: 20,
    height: 90,
    x: { ...AXIS, nice: false, label: null, type: isLog ? "log" : "linear" },
    y: { ...AXIS, ticks: 3, domain, nice: false, label: null, grid: true },
    marks: [
      Plot.areaY(curve, { x: "setting", y1: "low", y2: "high", fill: "var(--model-wash)", sort: "setting" }),
      Plot.line(curve, { x: "setting", y: "mean", stroke: "var(--model)", sort: "setting" }),
    ],
  };
}
