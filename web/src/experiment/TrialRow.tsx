import type { Parameter } from "nninf";
import type { JSX } from "preact";
import type { Bench } from "./bench";
import type { Estimate, Row } from "./core";
import { showEstimate, showValue } from "./numbers";
import type { Verdict } from "./questions";
import { ResultField } from "./ResultField";
import { own } from "./space";
import type { StudyView } from "./study";
import { codeOf, showNotes, showSetting } from "./wording";

export const isNumeric = ({ type }: Parameter): boolean => type !== "choice" && type !== "boolean";

/** More results than this would leave no room for the settings. */
const MOST_PINNED = 3;

/** Keeps a column of results in reach while the settings scroll. */
export const pinned = ({ length }: string[], index: number): JSX.CSSProperties =>
  length > MOST_PINNED ? { position: "static" } : { "--results-after": length - 1 - index };

function tagsOf(trial: Row, { objectives }: StudyView, verdict?: Verdict): [string, string][] {
  const isAmong = (list: { id: number }[] = []): boolean => list.some(({ id }) => id === trial.id);
  const leads = isAmong(verdict?.front);
  const tags: [shown: boolean, text: string, style: string][] = [
    [leads, objectives.length > 1 ? "front" : "best", "tag"],
    [isAmong(verdict?.suspects), "suspect", "tag doubt"],
    [!leads && trial.breaksLimit, "past a limit", "why"],
    [!leads && trial.isOutside, "out of range", "why"],
    [trial.state === "pending" && !!trial.reason, trial.reason ?? "", "why reason"],
  ];
  return tags.filter(([shown]) => shown).map(([, text, style]) => [text, style]);
}

function Expected({ estimate }: { estimate?: Estimate }): JSX.Element | null {
  if (!estimate) return null;
  const { mean, interval } = showEstimate(estimate);
  return (
    <p class="expected">
      expect {mean} <span>({interval})</span>
    </p>
  );
}

function timesChosen({ id }: Row, { comparisons }: StudyView): string {
  const wins = comparisons.filter(({ winner }) => winner === id).length;
  const losses = comparisons.filter(({ losers }) => losers.includes(id)).length;
  return wins + losses > 0 ? `${wins} of ${wins + losses}` : "–";
}

interface RowProps extends Bench {
  trial: Row;
  verdict?: Verdict;
  /** Of each outcome's results. */
  spans: number[];
  hasNotes: boolean;
  onCells: (clipboard: string, outcomes: string[]) => void;
}

export function TrialRow({ trial, verdict, spans, hasNotes, onCells, ...bench }: RowProps): JSX.Element {
  const { view, inspect } = bench;
  return (
    <tr class={trial.state}>
      <th scope="row">
        {trial.number}{" "}
        {tagsOf(trial, view, verdict).map(([text, style]) => (
          <span key={text} class={style}>
            {text}
          </span>
        ))}
      </th>
      {view.space.parameters.map((parameter) => {
        const setting = own(trial.params, parameter.name);
        return (
          <td
            key={parameter.name}
            data-name={parameter.name}
            class={isNumeric(parameter) ? "setting number" : "setting"}
            title={codeOf(view.codes, parameter.name, setting) && String(setting)}
          >
            {showSetting(view.codes, parameter.name, setting)}
          </td>
        );
      })}
      {hasNotes && (
        <td class="note" title={showNotes(trial.notes)}>
          {showNotes(trial.notes)}
        </td>
      )}
      {view.computed.map((outcome) => (
        <td key={outcome} class="number" data-name={outcome}>
          {showValue(own(trial.values, outcome) ?? "–")}
        </td>
      ))}
      {view.outcomes.map((outcome, index) => (
        <td key={outcome} class="result" data-name={outcome} style={pinned(view.outcomes, index)}>
          <ResultField
            {...bench}
            trial={trial}
            outcome={outcome}
            span={spans[index]}
            onCells={(clipboard) => onCells(clipboard, view.outcomes.slice(index))}
          />
          <Expected estimate={verdict?.expected.get(outcome)?.get(trial.id)} />
        </td>
      ))}
      {view.outcomes.length > 0 ? (
        <td class="edit">
          <button class="link" aria-label={`Edit experiment ${trial.number}`} onClick={() => inspect(trial)}>
            Edit
          </button>
        </td>
      ) : (
        <td class="number" data-name="chosen">
          {timesChosen(trial, view)}
        </td>
      )}
    </tr>
  );
}
