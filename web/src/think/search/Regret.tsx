import * as Plot from "@observablehq/plot";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Chart } from "../../ui/Chart";
import { fixed } from "../../ui/format";
import { engine } from "../../engine/client";
import { TOP } from "../landscape";
import { useAnswer } from "../useAnswer";
import { METHODS } from "./methods";
import type { Run } from "./run";

const DIGITS = 3;
/** The foot of the logarithmic axis. */
const LEAST_REGRET = 10 ** -DIGITS;
const SHORTEST_AXIS = 20;

interface Line {
  label: string;
  colour: string;
  dash?: string;
  isChosen: boolean;
  regrets: number[];
}

function regretsOf(values: number[], summit: number): number[] {
  let best = -Infinity;
  return values.map((value) => Math.max(summit - (best = Math.max(best, value)), 0));
}

async function linesOf(run: Run): Promise<Line[]> {
  if (!run.heights) {
    const values = run.answers.map(({ value }) => value);
    return [{ label: "Your answers", colour: "var(--ink)", isChosen: true, regrets: regretsOf(values, TOP) }];
  }
  const summit = Math.max(...run.heights);
  const results = await engine.thinker.race(run);
  return METHODS.map((method, index) => ({
    ...method,
    isChosen: method.name === run.method,
    regrets: regretsOf(results[index], summit),
  }));
}

const strokeWidthOf = ({ isChosen }: Line): number => (isChosen ? 3 : 1.5);

function regretPlot(lines: Line[]): Plot.PlotOptions {
  const curve = {
    x: (_: number, index: number) => index + 1,
    y: (regret: number) => Math.max(regret, LEAST_REGRET),
  };
  const length = Math.max(lines.at(0)?.regrets.length ?? 0, SHORTEST_AXIS);
  return {
    height: 170,
    marginLeft: 36,
    marginTop: 8,
    marginRight: 8,
    marginBottom: 20,
    x: { domain: [1, length], ticks: 4, tickSize: 0, tickPadding: 7, label: null },
    y: {
      type: "log",
      domain: [LEAST_REGRET, TOP],
      ticks: 4,
      tickFormat: "~g",
      tickSize: 0,
      grid: true,
      label: null,
    },
    marks: lines.map((line) => [
      Plot.line(line.regrets, {
        ...curve,
        curve: "step-after",
        stroke: line.colour,
        strokeWidth: strokeWidthOf(line),
        strokeDasharray: line.dash,
      }),
      Plot.dot(line.regrets, Plot.selectLast({ ...curve, r: 2.5, fill: line.colour })),
    ]),
  };
}

/** While `waiting`, the chart stays as it is, so that the worker draws the main figure first. */
export function Regret({ run, waiting }: { run: Run; waiting: boolean }): JSX.Element {
  const charted = useRef(run);
  if (!waiting) charted.current = run;
  const { answer: lines, answered } = useAnswer(charted.current, linesOf);
  return (
    <section class="regret" aria-busy={answered !== run}>
      <h2>Regret after each query</h2>
      <Chart label="Regret after each query" plot={() => regretPlot(lines ?? [])} inputs={[lines]} />
      <ul aria-label="Regret now">
        {lines?.map((line) => (
          <li key={line.label} class={line.isChosen ? "chosen" : undefined}>
            <svg aria-hidden="true" stroke={line.colour} stroke-dasharray={line.dash} stroke-linecap="round">
              <line x1="2" x2="100%" y1="50%" y2="50%" stroke-width={strokeWidthOf(line)} />
            </svg>
            {line.label} <span>{line.regrets.slice(-1).map((now) => fixed(now, DIGITS))}</span>
          </li>
        ))}
      </ul>
      <p class="aside">
        {run.heights
          ? "How far each method’s best falls short of the summit. Each makes its own queries, in one run, so luck plays a part. Start again for another seed."
          : `How far your best answer falls short of a perfect ${TOP}. Draw a landscape to compare the methods.`}
      </p>
    </section>
  );
}
