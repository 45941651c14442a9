// The margin: the choice of method, and how well it is doing.
import * as Plot from "@observablehq/plot";
import type { JSX } from "preact";
import { Chart } from "../ui/Chart";
import { Segments, Slider } from "../ui/controls";
import { fixed } from "../ui/format";
import { TOP } from "./landscape";
import { configure, landscape, observations, settings } from "./state";

const METHODS = [
  ["auto", "Default"],
  ["nn-inf", "Paper’s"],
  ["random", "Random"],
] as const;

const NOTES = {
  auto: "σ is small where observations pin the network down, and grows in the gaps. After a few scattered queries, it asks where the mean plus √β σ is high: by turns near the best, and anywhere.",
  "nn-inf":
    "The same observations, with σ as published. Influence is proportional to the misfit, so a network that fits well feels sure even where it has seen nothing.",
  random:
    "No model and no σ: each query ignores every answer. Clear the observations and play, to compare the regret.",
};

export function MethodPanel(): JSX.Element {
  const { method, beta, rank } = settings.value;
  return (
    <section class="method">
      <h2>Method</h2>
      <Segments
        label="Method"
        options={METHODS}
        value={method}
        onChange={(method) => configure({ method })}
      />
      <p class="aside">{NOTES[method]}</p>
      <Slider
        label="β, the appetite for the unknown"
        value={beta}
        min={0}
        max={16}
        step={0.25}
        disabled={method === "random"}
        onChange={(beta) => configure({ beta })}
      />
      <Slider
        label="Rank of the paper’s Hessian"
        value={rank}
        min={1}
        max={15}
        step={1}
        disabled={method !== "nn-inf"}
        onChange={(rank) => configure({ rank })}
      />
    </section>
  );
}

function regretPlot(regrets: number[]): Plot.PlotOptions {
  const curve = { x: (_: number, index: number) => index + 1, y: Plot.identity };
  return {
    height: 130,
    marginLeft: 22,
    marginTop: 8,
    marginRight: 8,
    marginBottom: 20,
    x: { domain: [1, Math.max(regrets.length, 20)], ticks: 4, tickSize: 0, tickPadding: 7, label: null },
    y: {
      type: "sqrt",
      domain: [0, TOP],
      ticks: [0, 1, 4, 10],
      tickFormat: "d",
      tickSize: 0,
      grid: true,
      label: null,
    },
    marks: [
      Plot.line(regrets, { ...curve, curve: "step-after", stroke: "var(--ink)" }),
      Plot.dot(regrets, Plot.selectLast({ ...curve, fill: "var(--ink)" })),
    ],
  };
}

export function RegretPanel(): JSX.Element {
  const summit = landscape.value ? Math.max(...landscape.value) : TOP;
  let best = -Infinity;
  const regrets = observations.value.map(({ value }) => Math.max(summit - (best = Math.max(best, value)), 0));
  const now = regrets.at(-1);
  return (
    <section>
      <div class="row spread">
        <h2>Regret</h2>
        <b data-testid="regret">{now !== undefined && fixed(now, 2)}</b>
      </div>
      <Chart
        label="Regret after each observation"
        plot={() => regretPlot(regrets)}
        inputs={[observations.value]}
      />
      <p class="aside">
        How far the best answer falls short of {landscape.value ? "the summit" : "a perfect 10"}, after each
        query.
      </p>
    </section>
  );
}
