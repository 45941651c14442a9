// The best so far: one experiment, or with several objectives a front of them.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Chart } from "../ui/Chart";
import { Select } from "../ui/controls";
import type { Bench } from "./bench";
import type { Row } from "./core";
import { showEstimate, showValue } from "./numbers";
import { frontPlot } from "./plots";
import type { Verdict } from "./questions";
import { isBlock, own } from "./space";
import type { StudyView } from "./study";
import type { Answer } from "./useAnswer";
import { listed, showLimits, showSetting } from "./wording";

/** Of a longer front, the list has trade-offs spread along it. */
const MOST_LISTED = 6;

function showResult(trial: Row, outcome: string): string {
  const value = own(trial.values, outcome);
  return value === undefined ? "–" : showValue(value);
}

function whyNot(rival: Row, { outcomes }: StudyView, { suspects }: Verdict): string {
  if (rival.breaksLimit) return "it is past a limit";
  if (outcomes.some((name) => own(rival.values, name) === undefined)) return "it lacks a result";
  if (rival.isOutside) return "it is out of range";
  if (suspects.some(({ id }) => id === rival.id)) return "it is suspect";
  return "the model does not rate it as highly";
}

function explanation(best: Row, view: StudyView, verdict: Verdict): string {
  if (view.outcomes.length === 0) return `Number ${best.number} is the model's pick, from the choices made.`;
  const loss = (row: Row): number => (row.isCheap ? null : row.loss) ?? Infinity;
  const rival = view.trials.reduce((leader, trial) => (loss(trial) < loss(leader) ? trial : leader), best);
  const estimate = verdict.estimate && showEstimate(verdict.estimate);
  const sentences = verdict.isNoisy
    ? [
        `Experiment ${best.number} is the model's pick, since results vary and the best measurement is partly luck.`,
        estimate && `It expects these settings to average ${estimate.mean} (${estimate.interval}).`,
      ]
    : [`Experiment ${best.number}, as measured.`];
  if (best.breaksLimit)
    sentences.push("It measured past a limit, which the model puts down to noise. Repeat it to be sure.");
  if (rival.id !== best.id) {
    const result = showResult(rival, view.objectives[0].name);
    sentences.push(`Experiment ${rival.number} measured ${result}, but ${whyNot(rival, view, verdict)}.`);
  }
  return sentences.filter(Boolean).join(" ");
}

function Settings({ trial, view }: { trial: Row; view: StudyView }): JSX.Element {
  const active = view.space.parameters.filter(
    (each) => !isBlock(each) && own(trial.params, each.name) !== undefined,
  );
  return (
    <dl class="settings">
      {[...view.outcomes, ...view.computed].map((outcome, index) => [
        <dt key="name">{outcome}</dt>,
        <dd key="value" class={index === 0 ? "figure" : undefined}>
          {showResult(trial, outcome)}
        </dd>,
      ])}
      {active.map((parameter) => [
        <dt key="name">{parameter.name}</dt>,
        <dd key="value">{showSetting(view.codes, parameter.name, trial.params[parameter.name])}</dd>,
      ])}
    </dl>
  );
}

function Front({ view, inspect, front, doubted }: Bench & Pick<Verdict, "front" | "doubted">): JSX.Element {
  const names = view.objectives.map(({ name }) => name);
  const [across, setAcross] = useState(names[1]);
  const stride = Math.max(1, (front.length - 1) / (MOST_LISTED - 1));
  const spread = Array.from(
    { length: Math.min(front.length, MOST_LISTED) },
    (_, i) => front[Math.round(i * stride)],
  );
  return (
    <>
      <p class="aside">
        The front, in violet: no other experiment beats these in {names.length === 2 ? "both" : "all of"}{" "}
        {listed(names)}. Where results vary, that is the model's pick.
        {view.trials.some((trial) => trial.breaksLimit) && " A cross is past a limit."}
        {front.some((trial) => trial.breaksLimit) && " On the front, the model puts that down to noise."}
        {doubted.length > 0 &&
          ` Left out as suspect: ${listed(doubted.map(({ number }) => `experiment ${number}`))}.`}
      </p>
      <Chart
        label={`${names[0]} against ${across}, with the ${front.length} best trade-offs`}
        plot={() => frontPlot(view, front, across, names[0])}
        inputs={[front, across]}
      />
      {names.length > 2 && (
        <Select
          label="Across"
          options={names.slice(1).map((name) => [name, name])}
          value={across}
          onChange={setAcross}
        />
      )}
      <table class="front">
        {spread.length < front.length && (
          <caption>
            {spread.length} of the {front.length} on the front
          </caption>
        )}
        <thead>
          <tr>
            {["No.", ...names].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {spread.map((trial) => (
            <tr key={trial.id}>
              <th scope="row">
                <button
                  class="link"
                  aria-label={`Show experiment ${trial.number}`}
                  onClick={() => inspect(trial)}
                >
                  {trial.number}
                </button>
              </th>
              {names.map((name) => (
                <td key={name}>{showResult(trial, name)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

function Leaders({ verdict, ...bench }: Bench & { verdict: Verdict }): JSX.Element {
  const { view } = bench;
  const { front, doubted, nearest } = verdict;
  if (nearest) {
    const limits = view.space.outcome_constraints ?? [];
    const needs = ["every result", "settings in range", ...(limits.length > 0 ? [showLimits(limits)] : [])];
    return (
      <>
        <p class="aside">
          No experiment has {listed(needs)} yet. Experiment {nearest.number} comes nearest.
        </p>
        <Settings trial={nearest} view={view} />
      </>
    );
  }
  if (front.length === 0) return <p class="aside">No results yet.</p>;
  if (view.objectives.length > 1) return <Front {...bench} front={front} doubted={doubted} />;
  return (
    <>
      <Settings trial={front[0]} view={view} />
      <p class="aside">{explanation(front[0], view, verdict)}</p>
    </>
  );
}

/** Says that the worker has yet to answer, or why it could not. */
export function Working({ working, failure }: Answer<unknown>): JSX.Element {
  return (
    <span class="working" role="status">
      {working ? "Computing…" : failure}
    </span>
  );
}

export function Best({ answer, ...bench }: Bench & { answer: Answer<Verdict> }): JSX.Element {
  return (
    <section class="best" aria-busy={answer.working}>
      <div class="row spread">
        <h2>{bench.view.objectives.length > 1 ? "Best trade-offs so far" : "Best so far"}</h2>
        <Working {...answer} />
      </div>
      {answer.value && <Leaders {...bench} verdict={answer.value} />}
    </section>
  );
}
