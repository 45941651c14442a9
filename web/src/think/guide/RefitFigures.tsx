// The figures in which the visitor changes a dot, and sees the refit beside the forecast.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Chart } from "../../ui/Chart";
import { fixed } from "../../ui/format";
import { engine } from "../../engine/client";
import { Legend } from "../Legend";
import { useAnswer } from "../useAnswer";
import { DOTS } from "./dots";
import type { Refit } from "./fits";
import { Hint, MovableDots, RemovableDots } from "./Handles";
import { curvePlot, perDotPlot, refitMarks, residualMarks } from "./plots";

/** Beside the gap, so its effect reaches far. */
const HINTED_DOT = 6;

const largestGap = (a: number[], b: number[]): string =>
  fixed(Math.max(...a.map((y, at) => Math.abs(y - b[at]))), 2);

const verdictOn = ({ before, after, forecast }: Refit): string =>
  `The refit moved the curve by up to ${largestGap(before, after)}. The forecast, made without refitting, is within ${largestGap(forecast, after)} of it everywhere.`;

function RefitLegend({ isChanged, residual }: { isChanged: boolean; residual?: string }): JSX.Element {
  return (
    <Legend
      mean={isChanged ? "Real refit" : "The model’s curve"}
      forecast={isChanged && "Forecast"}
      before={isChanged && "Before"}
      residual={residual}
    />
  );
}

function Readout({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <p class="readout" role="status">
      {children}
    </p>
  );
}

export function PullFigure(): JSX.Element {
  const [dots, setDots] = useState(DOTS);
  const [chosen, setChosen] = useState(HINTED_DOT);
  const { answer: refit, answered, busy } = useAnswer(dots, (moved) => engine.thinker.refitMoved(moved));
  const isChanged = answered !== DOTS;
  return (
    <div class="figures" aria-busy={busy}>
      {refit && (
        <>
          <div class="row spread">
            <RefitLegend isChanged={isChanged} />
            <button class="link" aria-disabled={dots === DOTS} onClick={() => setDots(DOTS)}>
              Reset
            </button>
          </div>
          <Chart
            label="The curve before and after the dots were moved, and the forecast"
            plot={(width) => curvePlot(refitMarks(refit, isChanged), width)}
            inputs={[refit]}
          >
            {dots === DOTS && <Hint dot={HINTED_DOT} text="Drag me" />}
            <MovableDots dots={dots} onChange={setDots} onChoose={setChosen} />
          </Chart>
          <h2>Each dot’s pull: the curve’s rise when the dot rises by 1</h2>
          <Chart
            label={`Each dot's pull, with that of dot ${chosen + 1} filled in`}
            plot={(width) => perDotPlot(refit.pulls, chosen, width)}
            inputs={[refit, chosen]}
          />
          <Readout>
            {isChanged ? verdictOn(refit) : "Drag a dot up or down, or Tab to one and use the arrow keys."}
          </Readout>
        </>
      )}
    </div>
  );
}

export function InfluenceFigure(): JSX.Element {
  const [removed, setRemoved] = useState<number>();
  const [chosen, setChosen] = useState(HINTED_DOT);
  const { answer: refit, answered, busy } = useAnswer(removed, (dot) => engine.thinker.refitWithout(dot));
  const isChanged = answered !== undefined;
  return (
    <div class="figures" aria-busy={busy}>
      {refit && (
        <>
          <RefitLegend isChanged={isChanged} residual="Residual" />
          <Chart
            label="The curve with and without the removed dot, and the forecast"
            plot={(width) =>
              curvePlot([refitMarks(refit, isChanged), residualMarks(DOTS, refit.residuals)], width)
            }
            inputs={[refit]}
          >
            {removed === undefined && <Hint dot={HINTED_DOT} text="Remove me" />}
            <RemovableDots removed={removed} onRemove={setRemoved} onChoose={setChosen} />
          </Chart>
          <h2>Each dot’s influence function: its pull × its residual</h2>
          <Chart
            label={`Each dot's influence function, with that of dot ${chosen + 1} filled in`}
            plot={(width) => perDotPlot(refit.influences, chosen, width)}
            inputs={[refit, chosen]}
          />
          <Readout>
            {isChanged
              ? `Dot ${answered + 1} is out. ${verdictOn(refit)}`
              : "Press a dot to remove it, and again to put it back."}
          </Readout>
        </>
      )}
    </div>
  );
}
