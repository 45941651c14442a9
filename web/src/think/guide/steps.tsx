// The guide's words. web/test/guide.spec.js checks each formula against the library.
import type { ComponentType, JSX } from "preact";
import { DOTS } from "./dots";
import { InfluenceFigure, PullFigure } from "./RefitFigures";
import { CollapseFigure, MendFigure, SumFigure } from "./SpreadFigures";

export interface Step {
  /** In the address. */
  name: string;
  label: string;
  title: string;
  text: JSX.Element;
  formula: string;
  /** For the reader who wants it exact. */
  detail: JSX.Element;
  Figure: ComponentType;
}

/** The part of the view that follows the guide. */
export const SEARCH = "search";

export const addressOf = (name: string): string => `#think/${name}`;

export const STEPS: Step[] = [
  {
    name: "pull",
    label: "Pull",
    title: "Every dot pulls on the curve",
    text: (
      <>
        <p>
          Each dot is an experiment, and the curve is a model fitted to them. To choose the next experiment,
          an optimiser must know where that curve is unsure. It can find out by asking what the curve depends
          on.
        </p>
        <p>
          <b>Drag a dot.</b> The model is fitted again, and the curve follows. The dashed line needs no refit:
          the old fit already knows how hard each dot pulls on each place.
        </p>
      </>
    ),
    formula: "change in the curve ≈ pull × the dot’s move",
    detail: (
      <>
        The model is one infinitely wide layer with a fitted readout, which is a Gaussian process. A refit
        also estimates its level, scale, smoothness and noise anew. The forecast holds them still, hence the
        difference.
      </>
    ),
    Figure: PullFigure,
  },
  {
    name: "influence",
    label: "Influence",
    title: "What if one dot counted for more?",
    text: (
      <>
        <p>
          Leave the dot where it is, and let it count a little more in the fit. The rate at which the curve
          then moves, place by place, is that dot’s <b>influence function</b>.
        </p>
        <p>
          It is the dot’s pull times its residual, the bar by which the curve misses it. <b>Remove a dot</b>,
          and its influence forecasts the new curve. Try the second dot too: the curve already agrees with it,
          so it is hardly missed.
        </p>
      </>
    ),
    formula: "influence = pull × residual",
    detail: (
      <>
        Removal is more than a nudge, so the forecast divides the influence by 1 − h, where h is the dot’s
        pull on its own place. That is what <code>explain</code> returns.
      </>
    ),
    Figure: InfluenceFigure,
  },
  {
    name: "sum",
    label: "Sum",
    title: "The influences add up to\u00a0σ",
    text: (
      <>
        <p>
          Where influences are large, a slightly different set of dots would have given a different curve. So
          the paper measures doubt, σ, by their size. Square them and stack them: the pile reaches σ² exactly.
        </p>
        <p>
          <b>Drag a dot away from its neighbours</b>, and watch its layer swell. Point at the pile to read the
          sum there.
        </p>
      </>
    ),
    formula: `σ² = ${DOTS.length} × sum of influence²`,
    detail: (
      <>
        The paper gives each of the {DOTS.length} dots a weight of 1/{DOTS.length}, so its influences are{" "}
        {DOTS.length} times these, and σ² is their mean square. The line on the pile is σ² from{" "}
        <code>predict</code>, with the method <code>gp-inf</code>.
      </>
    ),
    Figure: SumFigure,
  },
  {
    name: "collapse",
    label: "Collapse",
    title: "A perfect fit has no doubt",
    text: (
      <>
        <p>
          Here is the truth behind the dots, with a higher hill hiding in the gap. The measurements were
          exact, so <b>slide their error down</b>.
        </p>
        <p>
          The curve now meets every dot. No residual means no influence, and so the paper’s σ vanishes, even
          where nothing was measured. An optimiser that believes it has no reason to look in the gap.
        </p>
      </>
    ),
    formula: "residual → 0, so σ → 0",
    detail: (
      <>
        The paper’s own network, <code>nn-inf</code>, does the same whenever its training fits every dot.
        Train it a few times: its σ comes from the dots that it happens to miss.
      </>
    ),
    Figure: CollapseFigure,
  },
  {
    name: "mend",
    label: "Mend",
    title: "Count what the dots leave open",
    text: (
      <>
        <p>
          nninf mends σ in two ways. It puts the noise level in place of each residual, so that a lucky fit
          silences no dot. And it ties each of the network’s weights to its starting value, its <b>anchor</b>,
          which counts as one more observation.
        </p>
        <p>
          In the gap the dots settle little, and the anchors’ influence takes over.{" "}
          <b>Switch between the two σ</b>: the curve is the same, but only one band leaves room for the hill.
        </p>
      </>
    ),
    formula: "σ² = sum of (pull × noise)² + the anchors’ part",
    detail: (
      <>
        This is the Gaussian process’s posterior variance, from <code>gp-lcb</code>. The grey layer is what
        the dots leave of it. The default method uses this σ with a richer network.
      </>
    ),
    Figure: MendFigure,
  },
];
