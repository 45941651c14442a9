import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Chart } from "../../ui/Chart";
import { fixed } from "../../ui/format";
import { XS } from "../landscape";
import { Legend } from "../Legend";
import { Rule } from "../marks";
import { Overlay, Surface } from "../Surface";
import { colourOf, type Dot } from "./dots";
import type { Spread } from "./fits";
import {
  curvePlot,
  layersPlot,
  MARGINS,
  residualMarks,
  spreadMarks,
  STRIP_MARGINS,
  truthMark,
} from "./plots";

/** The grid point nearest to x. Sums are read there, since they do not hold between grid points. */
export const cellOf = (x: number): number => Math.round(x * (XS.length - 1));

/** The sum of squares at one grid point, beside the library's σ. */
function Sum({ spread: { terms, factor, anchors, sigma }, at }: { spread: Spread; at: number }): JSX.Element {
  const total = terms.reduce((sum, term) => sum + factor * term[at] ** 2, anchors?.[at] ?? 0);
  const square = (value: number, colour: string): JSX.Element => (
    <span class="term" style={{ borderColor: colour }}>
      {fixed(Math.abs(value), 2)}²
    </span>
  );
  return (
    <p class="sum">
      At {fixed(XS[at], 2)}: {factor !== 1 && `${factor} × (`}
      {terms.map((term, dot) => [dot > 0 && " + ", square(term[at], colourOf(dot))])}
      {factor !== 1 && ")"}
      {anchors && [" + ", square(Math.sqrt(Math.max(anchors[at], 0)), "var(--edge)")]} ={" "}
      <b>{fixed(Math.sqrt(total), 2)}²</b>. The library’s σ is <b>{fixed(sigma[at], 2)}</b>.
    </p>
  );
}

interface SpreadProps {
  spread: Spread;
  /** Those that `spread` was fitted to. */
  dots: Dot[];
  showsTruth?: boolean;
  /** Where the sum is read, until the visitor points elsewhere. */
  firstProbe: number;
  /** Said after the sum. */
  remark?: string;
  /** The dots' handles. */
  children: ComponentChildren;
}

/** The curve with its band, the layers of σ² below it, and their sum where the visitor points. */
export function SpreadCharts({
  spread,
  dots,
  showsTruth,
  firstProbe,
  remark,
  children,
}: SpreadProps): JSX.Element {
  const [probe, setProbe] = useState(firstProbe);
  const at = cellOf(probe);
  const rule = <Rule x={XS[at]} kind="reading" />;
  const marks = (): Parameters<typeof curvePlot>[0] => [
    spreadMarks(spread),
    showsTruth ? truthMark() : null,
    residualMarks(dots, spread.residuals),
  ];
  return (
    <>
      <Legend mean="Curve" band="± 2σ" residual="Residual" truth={showsTruth && "Truth"} />
      <Chart
        label="The curve and its band of two σ"
        plot={(width) => curvePlot(marks(), width)}
        inputs={[spread]}
      >
        <Overlay margins={MARGINS}>{rule}</Overlay>
        {children}
      </Chart>
      <div class="row spread">
        <h2>Squared influences, stacked</h2>
        <Legend total="The library’s σ²" anchors={spread.anchors && "Anchors"} />
      </div>
      <Chart label="The layers of σ squared" plot={(width) => layersPlot(spread, width)} inputs={[spread]}>
        <Surface
          label="Where to add up the layers"
          margins={STRIP_MARGINS}
          spot={[probe, 0]}
          onPoint={(spot) => spot && setProbe(spot[0])}
        >
          {rule}
        </Surface>
      </Chart>
      <div class="readout" role="status">
        {remark && <p>{remark}</p>}
        <Sum spread={spread} at={at} />
      </div>
    </>
  );
}
