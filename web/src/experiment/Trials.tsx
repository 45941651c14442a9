import type { Parameter, Trial } from "nninf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { report, warn } from "../ui/notices";
import { tabSignal } from "../ui/tabSignal";
import { parseNumber, showValue } from "./numbers";
import { objection, type Outcome, type Standing, standingOf } from "./outcome";
import type { StudyView } from "./study";
import { typing } from "./typing";

const PAGE = 50;

/** For each field, the results that its draft may replace: the one it was typed over, and those it has sent. */
const typedOver = tabSignal<Partial<Record<string, Standing[]>>>("typedOver", {});

interface TrialsProps {
  /** The study's id. */
  id: string;
  view: StudyView;
  record: (trial: number, outcome: Outcome, seen: Standing[]) => Promise<boolean>;
}

export const showSetting = (parameter: Parameter, { params }: Trial): string =>
  showValue(params[parameter.name], "low" in parameter ? parameter.high - parameter.low : 0);

/** Records its number on Enter or on leaving. Enter also moves down, as in a spreadsheet. */
function ResultField({ id, view, record, trial }: TrialsProps & { trial: Trial }): JSX.Element {
  const name = `${id}/${trial.id}`;
  const [typed, setTyped] = typing(name);
  const setSeen = (seen: Standing[]): void => void (typedOver.value = { ...typedOver.peek(), [name]: seen });

  const edit = (text: string): void => {
    if (typed === undefined) setSeen([standingOf(trial)]);
    setTyped(text);
  };
  const send = (value: number): void => {
    const seen = typedOver.peek()[name] ?? ["pending"];
    const refusal = objection(trial, value, seen);
    if (refusal) {
      setTyped(undefined);
      warn(`${refusal} To record it after all, type it again.`);
      return;
    }
    setSeen([...seen, value]);
    void record(trial.id, value, seen).then((done) => done && setTyped(undefined, typed));
  };
  const commit = (): boolean => {
    if (typed === undefined) return true;
    try {
      const value = typed.trim() ? parseNumber(`The result of experiment ${trial.id}`, typed) : trial.value;
      if (value === null || value === trial.value) setTyped(undefined);
      else send(value);
      return true;
    } catch (error) {
      report(error);
      return false;
    }
  };
  const navigate = ({ key, currentTarget: field }: JSX.TargetedKeyboardEvent<HTMLInputElement>): void => {
    if (key === "Escape") setTyped(undefined);
    if (key !== "Enter") return;
    const below = field.closest("tr")?.nextElementSibling?.querySelector("input");
    if (below) below.focus();
    else commit();
  };

  return (
    <input
      aria-label={`${view.objective} of experiment ${trial.id}`}
      class={typed === undefined ? undefined : "unsaved"}
      value={typed ?? trial.value ?? ""}
      placeholder={trial.state === "failed" ? "failed" : "result"}
      enterkeyhint="next"
      onInput={({ currentTarget }) => edit(currentTarget.value)}
      onBlur={commit}
      onKeyDown={navigate}
    />
  );
}

function Row(props: TrialsProps & { trial: Trial }): JSX.Element {
  const { view, record, trial } = props;
  const isBest = trial.id === view.best?.id;
  const act = (outcome: Outcome, verb: string): void => {
    const sure =
      trial.value === null ||
      confirm(`${verb} experiment ${trial.id}, and drop its result of ${trial.value}?`);
    if (sure) void record(trial.id, outcome, [standingOf(trial)]);
  };
  return (
    <tr class={trial.state}>
      <th scope="row">
        {trial.id} {isBest && <span class="tag">best</span>}
      </th>
      {view.space.parameters.map((parameter) => (
        <td
          key={parameter.name}
          data-name={parameter.name}
          class={parameter.type === "choice" ? "setting" : "setting number"}
        >
          {showSetting(parameter, trial)}
        </td>
      ))}
      <td class="result" data-name={view.objective}>
        <div>
          <ResultField {...props} />
          <button
            class="quiet"
            aria-label={`Mark failed: experiment ${trial.id}`}
            aria-disabled={trial.state === "failed"}
            onClick={() => act("failed", "Fail")}
          >
            Mark failed
          </button>
          <button
            class="quiet remove"
            aria-label={`Remove experiment ${trial.id}`}
            title="Remove"
            onClick={() => act("removed", "Remove")}
          >
            ×
          </button>
        </div>
      </td>
    </tr>
  );
}

/** The newest first. */
export function Trials(props: TrialsProps): JSX.Element {
  const { trials, space, objective } = props.view;
  const [shown, setShown] = useState(PAGE);
  return (
    <section>
      <div class="trials" role="region" aria-label="Experiments" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">No.</th>
              {space.parameters.map(({ name, type }) => (
                <th key={name} scope="col" class={type === "choice" ? undefined : "number"}>
                  {name}
                </th>
              ))}
              <th scope="col" class="result">
                <span>{objective}</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {trials
              .slice(-shown)
              .reverse()
              .map((trial) => (
                <Row key={trial.id} {...props} trial={trial} />
              ))}
          </tbody>
        </table>
      </div>
      {trials.length > shown && (
        <button onClick={() => setShown(shown + PAGE)}>
          Show older experiments ({trials.length - shown} more)
        </button>
      )}
    </section>
  );
}
