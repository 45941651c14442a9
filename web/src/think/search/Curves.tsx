import * as Plot from "@observablehq/plot";
import type { JSX } from "preact";
import { clamp, lerp } from "../../picture/noise";
import { Chart } from "../../ui/Chart";
import { ignoreSecondClick } from "../../ui/doubleClicks";
import { fixed } from "../../ui/format";
import { type Box, type Point, TOP, valueAt, XS } from "../landscape";
import { Legend } from "../Legend";
import { Caption, Dot, Influences, Region, Rule } from "../marks";
import { Overlay, Surface } from "../Surface";
import { acquisitionTitle, type FigureProps, nextWithinSearched, stretched } from "./figure";
import type { Thought } from "./searcher";

const MARGINS = { marginTop: 20, marginRight: 4, marginBottom: 0, marginLeft: 22 };
const FUNNEL_HEIGHT = 24;
const STRIP_MARGINS = { ...MARGINS, marginTop: FUNNEL_HEIGHT, marginBottom: 20 };
const [FLOOR, CEILING] = [-0.5, TOP + 0.5];

const toSpot = (x: number, value: number): Point => [x, clamp((value - FLOOR) / (CEILING - FLOOR))];
const fromSpot = ([x, y]: Point): Point => [x, clamp(lerp(FLOOR, CEILING, y), 0, TOP)];

function beliefPlot({ thought: { model }, landscape }: FigureProps, width: number): Plot.PlotOptions {
  return {
    ...MARGINS,
    height: clamp(0.42 * width, 220, 320),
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
          strokeWidth: 1.5,
          strokeDasharray: "1 4",
        }),
      model && Plot.line(XS, { x: XS, y: model.mean, stroke: "var(--model)", strokeWidth: 2, clip: true }),
    ],
  };
}

function acquisitionPlot({ acquisition, region }: Thought, width: number): Plot.PlotOptions {
  const [low, high] = region?.[0] ?? [0, 1];
  const curve = acquisition && { x: XS.map((x) => lerp(low, high, x)), y: stretched(acquisition) };
  return {
    ...STRIP_MARGINS,
    height: 112,
    x: { domain: [low, high], ticks: width / 130, tickSize: 0, tickPadding: 7, label: null },
    y: { domain: [0, 1.1], axis: null },
    marks: [
      Plot.ruleY([0], { stroke: "var(--edge)" }),
      curve && Plot.areaY(XS, { ...curve, fill: "var(--next)", fillOpacity: 0.18 }),
      curve && Plot.line(XS, { ...curve, stroke: "var(--next)" }),
    ],
  };
}

/** Widens from the trust region above to the strip that magnifies it. */
function Funnel({ box: [[low, high]] }: { box: Box }): JSX.Element {
  return (
    <svg y={-FUNNEL_HEIGHT} width="100%" height={FUNNEL_HEIGHT} viewBox="0 0 1 1" preserveAspectRatio="none">
      <polygon class="funnel" points={`${low},0 ${high},0 1,1 0,1`} />
    </svg>
  );
}

/** A function of one input: the model's belief above, and its acquisition below. */
export function Curves(props: FigureProps): JSX.Element {
  const { thought, landscape, influences, spot, onPoint, onAnswer, onBrush } = props;
  const { model, next, region, observations } = thought;
  const places = observations.map(({ point, value }) => toSpot(point[0], value));
  return (
    <div>
      <Legend
        truth={landscape && "Hidden landscape"}
        seen="Observations"
        mean={model && "Mean"}
        band={model && "95% interval"}
        trusted={region && "Trust region"}
      />
      <Chart
        label="The model's mean and 95% band"
        plot={(width) => beliefPlot(props, width)}
        inputs={[model, landscape]}
      >
        <Surface
          label={landscape ? "Draw the landscape" : "Choose the height of your answer"}
          {...{ spot, onPoint, margins: MARGINS }}
          onStroke={landscape && ((from, to, begins) => onBrush(fromSpot(from), fromSpot(to), begins))}
          onPress={landscape ? undefined : (here) => onAnswer(fromSpot(here)[1])}
        >
          {region && <Region box={region} />}
          <Rule x={next[0]} kind="next" />
          {spot && <Rule x={spot[0]} kind="hairline" />}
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
      {spot && !landscape && (
        <button
          class="for-fingers"
          onClick={(click) => {
            ignoreSecondClick(click);
            onAnswer(fromSpot(spot)[1]);
          }}
        >
          Answer {fixed(fromSpot(spot)[1], 1)}
        </button>
      )}
      <Chart
        label="The acquisition function"
        plot={(width) => acquisitionPlot(thought, width)}
        inputs={[thought]}
      >
        <Overlay margins={STRIP_MARGINS}>
          {region && <Funnel box={region} />}
          {region && <rect class="funnel" width="100%" height="100%" />}
          <Rule x={nextWithinSearched(thought)[0]} kind="next" />
        </Overlay>
      </Chart>
      <Legend wanted={acquisitionTitle(thought)} />
    </div>
  );
}
