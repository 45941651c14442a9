import * as Plot from "@observablehq/plot";
import type { JSX } from "preact";
import { clamp, lerp } from "../picture/noise";
import { Chart } from "../ui/Chart";
import { type FigureProps, stretched } from "./figure";
import { GRID, type Point, TOP, valueAt } from "./landscape";
import { Caption, Dot, Influences, Rule } from "./marks";
import { Surface } from "./Surface";

const MARGINS = { marginTop: 20, marginRight: 4, marginBottom: 4, marginLeft: 22 };
const STRIP_MARGINS = { ...MARGINS, marginTop: 4, marginBottom: 20 };
const [FLOOR, CEILING] = [-1.5, TOP + 1.5];
const XS = GRID[1].map(([x]) => x);

const toSpot = (x: number, value: number): Point => [x, clamp((value - FLOOR) / (CEILING - FLOOR))];
const fromSpot = ([x, y]: Point): Point => [x, clamp(lerp(FLOOR, CEILING, y), 0, TOP)];

function beliefPlot({ thought: { model }, landscape }: FigureProps, width: number): Plot.PlotOptions {
  return {
    ...MARGINS,
    height: clamp(0.45 * width, 240, 350),
    x: { domain: [0, 1], axis: null },
    y: { domain: [FLOOR, CEILING], ticks: [0, 5, 10], tickSize: 0, label: null, grid: true },
    marks: [
      model &&
        Plot.areaY(XS, { x: XS, y1: model.low, y2: model.high, fill: "var(--model)", fillOpacity: 0.2 }),
      landscape &&
        Plot.line(XS, {
          x: XS,
          y: landscape,
          stroke: "var(--ink)",
          strokeWidth: 1.25,
          strokeDasharray: "1 4",
        }),
      model && Plot.line(XS, { x: XS, y: model.mean, stroke: "var(--model)", strokeWidth: 2, clip: true }),
    ],
  };
}

function acquisitionPlot({ thought: { model } }: FigureProps): Plot.PlotOptions {
  const curve = model && { x: XS, y: stretched(model.acquisition) };
  return {
    ...STRIP_MARGINS,
    height: 96,
    x: { domain: [0, 1], ticks: 5, tickSize: 0, tickPadding: 7, label: null },
    y: { domain: [0, 1], axis: null },
    marks: [
      Plot.ruleY([0], { stroke: "var(--edge)" }),
      curve && Plot.areaY(XS, { ...curve, fill: "var(--next)", fillOpacity: 0.12 }),
      curve && Plot.line(XS, { ...curve, stroke: "var(--next)" }),
    ],
  };
}

/** A function of one input: the model's belief above, and its acquisition below. */
export function Curves(props: FigureProps): JSX.Element {
  const { thought, landscape, influences, spot, onPoint, onAnswer, onBrush } = props;
  const { model, next, question } = thought;
  const places = question.observations.map(({ point, value }) => toSpot(point[0], value));
  const rules = [
    <Rule key="next" x={next[0]} kind="next" />,
    spot && <Rule key="spot" x={spot[0]} kind="hairline" />,
  ];
  return (
    <section>
      <ul class="legend">
        {landscape && <li class="truth">Hidden landscape</li>}
        <li class="seen">Observations</li>
        <li class="mean">Mean</li>
        <li class="spread">95% interval</li>
      </ul>
      <Chart
        label="The model's mean and 95% band"
        plot={(width) => beliefPlot(props, width)}
        inputs={[model, landscape]}
      >
        <Surface
          label={landscape ? "Draw the landscape" : "Choose the height of your answer"}
          {...{ spot, onPoint, margins: MARGINS }}
          onStroke={landscape && ((from, to) => onBrush(fromSpot(from), fromSpot(to)))}
          onPress={landscape ? undefined : (here) => onAnswer(fromSpot(here)[1])}
        >
          {rules}
          <Caption at={[next[0], 1]} kind="next" lift={6} text="next" />
          {spot && model && influences && (
            <Influences probe={toSpot(spot[0], valueAt(model.mean, [spot[0]]))} {...{ places, influences }} />
          )}
          {places.map((at, index) => (
            <Dot key={index} at={at} radius={4.5} kind="seen" />
          ))}
          {spot && !landscape && <Dot at={toSpot(next[0], fromSpot(spot)[1])} radius={6} kind="next" />}
        </Surface>
      </Chart>
      <ul class="legend">
        <li class="wanted">Acquisition: how much it wants to try each place</li>
      </ul>
      <Chart label="The acquisition function" plot={() => acquisitionPlot(props)} inputs={[model]}>
        <Surface label="Acquisition" {...{ spot, onPoint, margins: STRIP_MARGINS }}>
          {rules}
        </Surface>
      </Chart>
    </section>
  );
}
