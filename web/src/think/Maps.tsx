import * as Plot from "@observablehq/plot";
import type { JSX } from "preact";
import { Chart } from "../ui/Chart";
import { type FigureProps, stretched } from "./figure";
import { SIDE, TOP } from "./landscape";
import { Dot, Influences } from "./marks";
import { Surface } from "./Surface";

const MARGINS = { marginTop: 0, marginRight: 0, marginBottom: 0, marginLeft: 0 };
const LEVELS = 10;

interface Layer {
  title: string;
  scale: string;
  colour: string;
  /** The value at which the colour is deepest. It is fixed, so that methods can be compared. */
  full: number;
  values?: number[];
}

/** Each contour adds a translucent coat of one colour, which reads the same way in light and dark. */
function contourPlot({ values, colour, full }: Layer, width: number): Plot.PlotOptions {
  const side = SIDE[2];
  const thresholds = Array.from({ length: LEVELS }, (_, level) => (full * (level + 0.5)) / LEVELS);
  const axis = { domain: [0.5, side - 0.5], axis: null };
  const coat = { fill: colour, fillOpacity: 0.085, stroke: colour, strokeOpacity: 0.25, strokeWidth: 0.5 };
  return {
    ...MARGINS,
    height: Math.min(width, 260),
    x: axis,
    y: axis,
    marks: [
      values &&
        Plot.contour(values, {
          width: side,
          height: side,
          value: Plot.identity,
          thresholds,
          ...coat,
          clip: true,
        }),
      Plot.frame({ stroke: "var(--edge)" }),
    ],
  };
}

/** A function of two inputs, as four maps of the same square. */
export function Maps({ thought, landscape, influences, spot, onPoint, onBrush }: FigureProps): JSX.Element {
  const { model, next, question } = thought;
  const places = question.observations.map(({ point }) => point);
  const wanted = model && stretched(model.acquisition).map((value) => value ** 2);
  const layers: Layer[] = [
    {
      title: landscape ? "Hidden landscape" : "Your answers",
      scale: "0 to 10",
      colour: "var(--soft)",
      full: TOP,
      values: landscape,
    },
    { title: "Mean", scale: "0 to 10", colour: "var(--model)", full: TOP, values: model?.mean },
    { title: "Doubt, σ", scale: "0 to 4", colour: "var(--model)", full: 4, values: model?.sigma },
    { title: "Acquisition", scale: "○ next", colour: "var(--next)", full: 1, values: wanted },
  ];
  return (
    <div class="maps">
      {layers.map((layer, position) => {
        const isGround = position === 0;
        const radius = (index: number): number =>
          isGround && !landscape ? 2.5 + question.observations[index].value : 3.5;
        return (
          <section key={position}>
            <div class="row spread">
              <h2>{layer.title}</h2>
              <span class="aside">{layer.scale}</span>
            </div>
            <Chart
              label={`Map: ${layer.title}`}
              plot={(width) => contourPlot(layer, width)}
              inputs={[isGround ? landscape : model]}
            >
              <Surface
                label={layer.title}
                {...{ spot, onPoint, margins: MARGINS }}
                onStroke={isGround && landscape ? onBrush : undefined}
              >
                {spot && influences && position === 1 && (
                  <Influences probe={spot} {...{ places, influences }} />
                )}
                {places.map((at, index) => (
                  <Dot key={index} at={at} radius={radius(index)} kind="seen" />
                ))}
                <Dot at={next} radius={7} kind="next" />
                {spot && <Dot at={spot} radius={4.5} kind="probe" />}
              </Surface>
            </Chart>
          </section>
        );
      })}
    </div>
  );
}
