// The guide's two charts: the curve, and below it a strip with a line or a layer for each dot.
import * as Plot from "@observablehq/plot";
import { clamp, lerp } from "../../picture/noise";
import { TOP, XS } from "../landscape";
import { colourOf, type Dot, truthAt } from "./dots";
import type { Refit, Spread } from "./fits";

export const MARGINS = { marginTop: 8, marginRight: 4, marginBottom: 4, marginLeft: 30 };
export const STRIP_MARGINS = { ...MARGINS, marginBottom: 20 };
const [FLOOR, CEILING] = [-0.75, TOP + 0.5];
/** σ² has at least this much room, so that a small σ looks small. */
const LEAST_VARIANCE_AXIS = 1.25;

/** Between a height and a fraction of the frame. */
export const toFraction = (value: number): number => (value - FLOOR) / (CEILING - FLOOR);
export const toHeight = (fraction: number): number => lerp(FLOOR, CEILING, fraction);

const line = (y: number[], style: Plot.LineOptions): Plot.Markish =>
  Plot.line(XS, { x: XS, y, clip: true, ...style });
const meanLine = (mean: number[]): Plot.Markish => line(mean, { stroke: "var(--model)", strokeWidth: 2.5 });

export function curvePlot(marks: Plot.Markish[], width: number): Plot.PlotOptions {
  return {
    ...MARGINS,
    height: clamp(0.44 * width, 210, 310),
    x: { domain: [0, 1], axis: null },
    y: { domain: [FLOOR, CEILING], ticks: [0, 5, 10], tickSize: 0, label: null, grid: true },
    marks,
  };
}

export function refitMarks({ before, after, forecast }: Refit, isChanged: boolean): Plot.Markish[] {
  if (!isChanged) return [meanLine(before)];
  return [
    Plot.areaY(XS, { x: XS, y1: before, y2: after, fill: "var(--model)", fillOpacity: 0.1, clip: true }),
    line(before, { stroke: "var(--edge)", strokeWidth: 1.5 }),
    meanLine(after),
    line(forecast, { stroke: "var(--ink)", strokeWidth: 1.5, strokeDasharray: "6 5" }),
  ];
}

export function residualMarks(dots: Dot[], residuals: number[]): Plot.Markish {
  return dots.map(({ x, value }, dot) =>
    Plot.ruleX([x], { y1: value, y2: value - residuals[dot], stroke: colourOf(dot), strokeWidth: 3 }),
  );
}

export function spreadMarks({ mean, sigma }: Spread): Plot.Markish[] {
  const [y1, y2] = [-2, 2].map((sigmas) => mean.map((y, at) => y + sigmas * sigma[at]));
  return [
    Plot.areaY(XS, { x: XS, y1, y2, fill: "var(--model)", fillOpacity: 0.2, clip: true }),
    meanLine(mean),
  ];
}

export const truthMark = (): Plot.Markish =>
  line(XS.map(truthAt), { stroke: "var(--ink)", strokeWidth: 1.5, strokeDasharray: "1 4" });

function stripPlot(marks: Plot.Markish[], width: number, domain?: [number, number]): Plot.PlotOptions {
  return {
    ...STRIP_MARGINS,
    height: clamp(0.23 * width, 120, 160),
    x: { domain: [0, 1], ticks: 5, tickSize: 0, tickPadding: 7, label: null },
    y: { domain, ticks: 3, tickFormat: "~g", tickSize: 0, label: null, grid: true },
    marks: [Plot.ruleY([0], { stroke: "var(--edge)" }), marks],
  };
}

/** A curve for each dot, with that of the chosen dot filled in. */
export function perDotPlot(curves: number[][], chosen: number, width: number): Plot.PlotOptions {
  const lines = curves.map((curve, dot) =>
    line(curve, {
      stroke: colourOf(dot),
      clip: false,
      ...(dot === chosen ? { strokeWidth: 2.5 } : { opacity: 0.55 }),
    }),
  );
  const fill = Plot.areaY(XS, { x: XS, y: curves[chosen], fill: colourOf(chosen), fillOpacity: 0.25 });
  return stripPlot([fill, lines], width);
}

/** Stacks the parts of σ², under a line that is the library's own σ². */
export function layersPlot({ sigma, terms, factor, anchors }: Spread, width: number): Plot.PlotOptions {
  const layers = terms.map((term, dot) => ({ fill: colourOf(dot), depth: term.map((y) => factor * y ** 2) }));
  if (anchors) layers.push({ fill: "var(--edge)", depth: anchors });
  let top = XS.map(() => 0);
  const areas = layers.map(({ fill, depth }) => {
    const y1 = top;
    top = y1.map((y, at) => y + depth[at]);
    return Plot.areaY(XS, { x: XS, y1, y2: top, fill, fillOpacity: 0.85 });
  });
  const variance = sigma.map((y) => y ** 2);
  const outline = line(variance, { stroke: "var(--ink)", strokeWidth: 1.5, clip: false });
  return stripPlot([areas, outline], width, [0, Math.max(...variance, LEAST_VARIANCE_AXIS)]);
}
