// A map's colours. Each contour adds a translucent coat of one colour, which reads alike in light and dark.
import * as Plot from "@observablehq/plot";
import type { JSX } from "preact";
import { SIDE } from "../landscape";

export const MARGINS = { marginTop: 0, marginRight: 0, marginBottom: 0, marginLeft: 0 };
const COATS = 10;
const COAT_OPACITY = 0.11;
/** Two rows of maps then fit a laptop's screen. */
const TALLEST_MAP = 220;

export interface Shading {
  colour: string;
  /** The value at which the colour is deepest. It is fixed, so that methods can be compared. */
  full: number;
  /** The words at the ends of the colour bar. */
  ends: [string, string];
  values?: number[];
}

export function contourPlot({ values, colour, full }: Shading, width: number): Plot.PlotOptions {
  const side = SIDE[2];
  const thresholds = Array.from({ length: COATS }, (_, coat) => (full * (coat + 0.5)) / COATS);
  const axis = { domain: [0.5, side - 0.5], axis: null };
  const coat = {
    fill: colour,
    fillOpacity: COAT_OPACITY,
    stroke: colour,
    strokeOpacity: 0.25,
    strokeWidth: 0.5,
  };
  return {
    ...MARGINS,
    height: Math.min(width, TALLEST_MAP),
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

/** The same coats as the map's, each from its threshold on. */
export function ColourBar({ colour, ends: [low, high] }: Shading): JSX.Element {
  return (
    <div class="colour-bar" role="img" aria-label={`Colour bar, from ${low} to ${high}`}>
      {low}
      <svg viewBox={`0 0 ${COATS} 1`} preserveAspectRatio="none" fill={colour} fill-opacity={COAT_OPACITY}>
        {Array.from({ length: COATS }, (_, coat) => (
          <rect key={coat} x={coat + 0.5} width={COATS} height={1} />
        ))}
      </svg>
      {high}
    </div>
  );
}
