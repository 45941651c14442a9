// The margin of a study: the best settings, and what the model has learnt.
import * as Plot from "@observablehq/plot";
import type { HeldOut } from "nninf";
import type { JSX } from "preact";
import { engine } from "../engine/client";
import { useLatest } from "../engine/useLatest";
import { Chart } from "../ui/Chart";
import { showValue } from "./numbers";
import type { StudyView } from "./study";
import { showSetting } from "./Trials";

/** With fewer results, importances and held-out predictions are mostly chance. */
const ENOUGH = 6;
const MOST_DOTS = 500;
const FRAME = { marginLeft: 40, marginRight: 8, marginTop: 22, marginBottom: 32 };
const AXIS = { ticks: 4, tickSize: 0, tickPadding: 6, nice: true, labelArrow: false };

/** An even sample, so that a long study is as quick to draw as a short one. */
const thinned = <T,>(rows: T[]): T[] =>
  rows.filter((_, index) => index % Math.ceil(rows.length / MOST_DOTS) === 0);

function progressPlot({ trials, goal, objective }: StudyView): Plot.PlotOptions {
  const better = goal === "maximize" ? Math.max : Math.min;
  let record: number | undefined;
  const rows = trials.flatMap(({ id, value }) =>
    value === null ? [] : { id, value, record: (record = better(record ?? value, value)) },
  );
  return {
    ...FRAME,
    height: 160,
    x: {
      ...AXIS,
      nice: false,
      label: "experiment",
      tickFormat: (id: number) => (Number.isInteger(id) ? String(id) : ""),
    },
    y: { ...AXIS, label: objective, grid: true },
    marks: [
      Plot.dot(thinned(rows), { x: "id", y: "value", r: 2.5, fill: "var(--ink)", fillOpacity: 0.45 }),
      Plot.line(rows, { x: "id", y: "record", curve: "step-after", stroke: "var(--ink)" }),
    ],
  };
}

function fitPlot(heldOut: HeldOut[]): Plot.PlotOptions {
  const rows = thinned(heldOut);
  const values = rows.map(({ value }) => value);
  const diagonal = [Math.min(...values), Math.max(...values)];
  return {
    ...FRAME,
    height: 190,
    x: { ...AXIS, label: "measured" },
    y: { ...AXIS, label: "predicted", grid: true },
    marks: [
      Plot.line(diagonal, { x: diagonal, y: diagonal, stroke: "var(--edge)" }),
      Plot.dot(rows, { x: "value", y: "mean", r: 2.75, fill: "var(--model)", fillOpacity: 0.65 }),
    ],
  };
}

function Best({ view: { best, space, objective } }: { view: StudyView }): JSX.Element {
  return (
    <section>
      <h2>Best so far</h2>
      {best?.value == null ? (
        <p class="aside">No results yet.</p>
      ) : (
        <dl class="settings">
          <dt>{objective}</dt>
          <dd class="figure">{showValue(best.value, 0)}</dd>
          {space.parameters.map((parameter) => [
            <dt key="name">{parameter.name}</dt>,
            <dd key="value">{showSetting(parameter, best)}</dd>,
          ])}
        </dl>
      )}
    </section>
  );
}

export function Findings({ id, view }: { id: string; view: StudyView }): JSX.Element {
  const results = view.trials.filter(({ value }) => value !== null).length;
  const findings = useLatest(
    async () => (results >= ENOUGH ? engine.studies.findings(id) : undefined),
    [view],
  );
  return (
    <div class="margin">
      <Best view={view} />
      <section>
        <h2>What matters</h2>
        {!findings && <p class="aside">This appears after {ENOUGH} results.</p>}
        <ul class="shares">
          {findings?.importance.slice(0, 12).map(({ name, share }) => (
            <li key={name} style={{ "--share": `${100 * share}%` }}>
              <span>{name}</span> <span>{Math.round(100 * share)}%</span>
            </li>
          ))}
        </ul>
      </section>
      {results > 1 && (
        <section>
          <h2>Progress</h2>
          <Chart
            label="Each result, and the best up to then"
            plot={() => progressPlot(view)}
            inputs={[view]}
          />
        </section>
      )}
      {findings && (
        <section>
          <h2>Can you trust the model?</h2>
          <Chart
            label="Predicted against measured results"
            plot={() => fitPlot(findings.heldOut)}
            inputs={[findings]}
          />
          <p class="aside">Each result, predicted from the others. The closer to the line, the better.</p>
        </section>
      )}
    </div>
  );
}
