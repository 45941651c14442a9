// The figures about σ: what it is made of, how it vanishes, and how it is mended.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Segments, Slider } from "../../ui/controls";
import { fixed } from "../../ui/format";
import { engine } from "../../engine/client";
import { XS } from "../landscape";
import { useAnswer } from "../useAnswer";
import { DOTS, HIDDEN_SUMMIT, LOOSE_ERROR, TIGHT_ERROR, truthAt } from "./dots";
import type { Spread } from "./fits";
import { FixedDots, Hint, MovableDots } from "./Handles";
import { cellOf, SpreadCharts } from "./SpreadCharts";

/** Among close neighbours, so the curve cannot follow it far. */
const HINTED_DOT = 4;
/** Where several layers overlap. */
const CROWDED_PLACE = 0.275;

const MODELS = [
  ["kernel", "This model"],
  ["network", "The paper’s network"],
] as const;
const SIGMAS = [
  ["paper", "The paper’s σ"],
  ["mended", "The mended σ"],
] as const;

export function SumFigure(): JSX.Element {
  const [dots, setDots] = useState(DOTS);
  const {
    answer: spread,
    answered,
    busy,
  } = useAnswer(dots, (moved) => engine.thinker.paperSpread(moved, LOOSE_ERROR));
  return (
    <div class="figures" aria-busy={busy}>
      <button class="link reset" aria-disabled={dots === DOTS} onClick={() => setDots(DOTS)}>
        Reset
      </button>
      {spread && answered && (
        <SpreadCharts spread={spread} dots={answered} firstProbe={CROWDED_PLACE}>
          {dots === DOTS && <Hint dot={HINTED_DOT} text="Drag me" />}
          <MovableDots dots={dots} onChange={setDots} />
        </SpreadCharts>
      )}
    </div>
  );
}

function ErrorSlider(props: { value: number; onChange: (value: number) => void }): JSX.Element {
  return (
    <Slider
      label="Measurement error, as told to the model"
      min={TIGHT_ERROR}
      max={LOOSE_ERROR}
      step={TIGHT_ERROR}
      disabled={false}
      {...props}
    />
  );
}

function remarkOnGap({ mean, sigma, residuals }: Spread): string {
  const at = cellOf(HIDDEN_SUMMIT);
  const miss = Math.abs(truthAt(XS[at]) - mean[at]);
  const largest = Math.max(...residuals.map(Math.abs));
  return `The largest residual is ${fixed(largest, 2)}. At the hidden summit the curve is off by ${fixed(miss, 1)}, and σ is ${fixed(sigma[at], 2)}.`;
}

/** The fixed dots, with the truth behind them. */
function GapCharts({ spread }: { spread: Spread }): JSX.Element {
  return (
    <SpreadCharts
      spread={spread}
      dots={DOTS}
      showsTruth
      firstProbe={HIDDEN_SUMMIT}
      remark={remarkOnGap(spread)}
    >
      <FixedDots />
    </SpreadCharts>
  );
}

export function CollapseFigure(): JSX.Element {
  const [choice, setChoice] = useState({ model: "kernel", error: LOOSE_ERROR, seed: 1 });
  const { answer: spread, busy } = useAnswer(choice, ({ model, error, seed }) =>
    model === "kernel" ? engine.thinker.paperSpread(DOTS, error) : engine.thinker.networkSpread(seed),
  );
  return (
    <div class="figures" aria-busy={busy}>
      <div class="controls">
        <Segments<string>
          label="Model"
          options={MODELS}
          value={choice.model}
          onChange={(model) => setChoice({ ...choice, model })}
        />
        {choice.model === "kernel" ? (
          <ErrorSlider value={choice.error} onChange={(error) => setChoice({ ...choice, error })} />
        ) : (
          <button onClick={() => setChoice({ ...choice, seed: choice.seed + 1 })}>Train it again</button>
        )}
      </div>
      {spread && <GapCharts spread={spread} />}
    </div>
  );
}

export function MendFigure(): JSX.Element {
  const [choice, setChoice] = useState({ sigma: "mended", error: TIGHT_ERROR });
  const { answer: spread, busy } = useAnswer(choice, ({ sigma, error }) =>
    sigma === "mended" ? engine.thinker.mendedSpread(error) : engine.thinker.paperSpread(DOTS, error),
  );
  return (
    <div class="figures" aria-busy={busy}>
      <div class="controls">
        <Segments<string>
          label="Kind of σ"
          options={SIGMAS}
          value={choice.sigma}
          onChange={(sigma) => setChoice({ ...choice, sigma })}
        />
        <ErrorSlider value={choice.error} onChange={(error) => setChoice({ ...choice, error })} />
      </div>
      {spread && <GapCharts spread={spread} />}
    </div>
  );
}
