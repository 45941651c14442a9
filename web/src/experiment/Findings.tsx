// What the model has learnt.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Chart } from "../ui/Chart";
import { Select } from "../ui/controls";
import type { Bench } from "./bench";
import { Working } from "./Best";
import type { Suspect } from "./core";
import { Knowledge } from "./Knowledge";
import { showValue } from "./numbers";
import { domainOf, effectPlot, fitPlot, leavesLabelsOut, progressPlot, withoutSuspects } from "./plots";
import type { Insight, Verdict } from "./questions";
import { Recipe } from "./Recipe";
import { ENOUGH, own } from "./space";
import type { StudyView } from "./study";
import { useAnswer } from "./useAnswer";

const MOST_SUSPECTS = 5;

function Suspects({ suspects, numbers }: { suspects: Suspect[]; numbers: string[] }): JSX.Element {
  return (
    <section class="suspects">
      <h2>Worth checking</h2>
      <ul>
        {suspects.slice(0, MOST_SUSPECTS).map(({ id, outcome, value, expected }) => (
          <li key={`${id}/${outcome}`}>
            Experiment {numbers[id]} has {outcome} <b>{showValue(value)}</b>, where the others suggest about{" "}
            {expected}.
          </li>
        ))}
      </ul>
      <p class="aside">
        {suspects.length > MOST_SUSPECTS && `The table marks ${suspects.length - MOST_SUSPECTS} more. `}A
        suspect result may be a slip or a discovery. The model leaves it out until others bear it out.
      </p>
    </section>
  );
}

function Effects({ insight, view }: { insight: Insight; view: StudyView }): JSX.Element {
  const { outcome, effects } = insight;
  const domain = domainOf(effects);
  const usual = effects.find(({ parameter }) => !parameter.when)?.through;
  return (
    <>
      <p class="aside">
        Each setting's share of the variation in {outcome}, and what the model expects as it alone changes
        {usual !== undefined && ` from experiment ${view.numbers[usual]}`}. The pale band is the 95% interval.
      </p>
      <ul class="shares">
        {effects.map((effect) => {
          const { parameter, share, curve, through } = effect;
          return (
            <li key={parameter.name}>
              <p class="share" style={{ "--share": `${100 * share}%` }}>
                <span>{parameter.name}</span> <span>{Math.round(100 * share)}%</span>
              </p>
              {curve.length > 1 ? (
                <Chart
                  label={`Expected ${outcome} as ${parameter.name} changes`}
                  plot={() => effectPlot(effect, domain, view.codes)}
                  inputs={[effect]}
                />
              ) : (
                <p class="aside">It cannot change alone, so it has no chart.</p>
              )}
              {through !== undefined && through !== usual && (
                <p class="aside">From experiment {view.numbers[through]}, where it applies.</p>
              )}
              {leavesLabelsOut(effect) && <p class="aside">The best and the worst of {curve.length}.</p>}
            </li>
          );
        })}
      </ul>
    </>
  );
}

export function Findings({ verdict, ...bench }: Bench & { verdict?: Verdict }): JSX.Element {
  const { id, view } = bench;
  const { trials, objectives, comparisons } = view;
  const outcomes = [...view.outcomes, ...view.computed];
  const [outcome, setOutcome] = useState(objectives[0].name);
  const isCompared = outcomes.length === 0;
  const results = trials.filter(
    ({ values, isCheap }) => !isCheap && own(values, outcome) !== undefined,
  ).length;
  const isEnough = (isCompared ? comparisons.length : results) >= ENOUGH;
  const answer = useAnswer(
    async () => (isEnough ? engine.studies.insight(id, outcome) : undefined),
    [view.revision, outcome],
  );
  const insight = answer.value;
  const suspects = verdict?.suspects.filter((suspect) => suspect.outcome === insight?.outcome) ?? [];
  const leftOut = suspects.length > 0 && " Suspect results are not drawn.";
  return (
    <div class="margin findings">
      {verdict && verdict.suspects.length > 0 && (
        <Suspects suspects={verdict.suspects} numbers={view.numbers} />
      )}
      {isEnough && !isCompared && <Recipe {...bench} />}
      {!isCompared && <Knowledge {...bench} sources={verdict?.sources ?? []} />}
      <section aria-busy={answer.working}>
        <div class="row spread">
          <h2>What matters</h2>
          {isEnough && <Working {...answer} />}
        </div>
        {outcomes.length > 1 && (
          <Select
            label="For"
            options={outcomes.map((name) => [name, name])}
            value={outcome}
            onChange={setOutcome}
          />
        )}
        {!isEnough && (
          <p class="aside">
            This appears after {ENOUGH} {isCompared ? "choices" : "results"}.
          </p>
        )}
        {insight && <Effects insight={insight} view={view} />}
      </section>
      {verdict && objectives.length === 1 && results > 1 && (
        <section>
          <h2>Progress</h2>
          <Chart
            label="Each result, and the best up to then"
            plot={() => progressPlot(view, verdict)}
            inputs={[verdict]}
          />
          <p class="aside">The line follows the best measurement. The ring is the best so far.{leftOut}</p>
        </section>
      )}
      {insight && insight.heldOut.length > 0 && (
        <section>
          <h2>Can you trust the model?</h2>
          <Chart
            label="Predicted against measured results"
            plot={() => fitPlot(withoutSuspects(insight.heldOut, suspects))}
            inputs={[insight, verdict]}
          />
          <p class="aside">
            Each {insight.outcome}, predicted from the others. The closer to the line, the better.{leftOut}
          </p>
        </section>
      )}
    </div>
  );
}
