import { proxy } from "comlink";
import type { Parameter } from "nninf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import type { Bench } from "./bench";
import { SettingField } from "./fields";
import { heldValues, holding, isHeld } from "./holding";
import { react } from "./sample";
import { isBlock } from "./space";
import { submitting, useBusy } from "./useBusy";

/** A full plate. */
const MOST_AT_ONCE = 96;

/** Stands in for the lab, in the sample study. */
function RunSample({ id, view, change }: Bench): JSX.Element | null {
  const seen = view.trials.filter(({ state }) => state === "pending");
  const edits = seen.map(({ id, params }) => ({
    trial: id,
    results: Object.entries(react(params)).flatMap(([outcome, value]) =>
      view.outcomes.includes(outcome) ? { outcome, value } : [],
    ),
  }));
  const [, run] = useBusy();
  if (edits.length === 0) return null;
  return (
    <button type="button" onClick={() => run(() => change(() => engine.studies.amend(id, { edits, seen })))}>
      Run them with the formula
    </button>
  );
}

export function Suggest(bench: Bench): JSX.Element {
  const { id, view, change } = bench;
  const [count, setCount] = useState("4");
  const [busy, run] = useBusy();
  const [chosen, setChosen] = useState(0);
  const { parameters } = view.space;
  const settings = parameters.filter((each) => !isBlock(each));
  const held = settings.filter((each) => isHeld(id, each));

  const suggest = (): Promise<boolean> => {
    setChosen(0);
    return change(() =>
      engine.studies.suggest(id, Number(count), heldValues(id, parameters), proxy(setChosen)),
    );
  };
  const fieldOf = (parameter: Parameter): JSX.Element => {
    const [text = "", setText] = holding(id, parameter);
    const placeholder = isBlock(parameter) ? "of this batch" : "free";
    return (
      <SettingField
        key={parameter.name}
        parameter={parameter}
        codes={view.codes}
        placeholder={placeholder}
        value={text}
        onChange={setText}
      />
    );
  };
  return (
    <form class="suggest" onSubmit={submitting(() => run(suggest))}>
      <div class="row">
        <button class="primary" aria-disabled={busy}>
          {busy ? "Choosing…" : "Suggest"}
        </button>
        <label class="row count">
          <input
            type="number"
            required
            min={1}
            max={MOST_AT_ONCE}
            value={count}
            onInput={({ currentTarget }) => setCount(currentTarget.value)}
          />
          at a time
        </label>
        {busy && (
          <span class="row while-waiting">
            <progress value={chosen} max={count} aria-label="Experiments chosen" />
            <button type="button" onClick={() => void engine.studies.stopSuggesting()}>
              Stop
            </button>
          </span>
        )}
        {view.isSample && <RunSample {...bench} />}
      </div>
      {parameters.some(isBlock) && (
        <div class="setting-fields">{parameters.filter(isBlock).map(fieldOf)}</div>
      )}
      <details>
        <summary>
          {held.length > 0
            ? `Holding ${held.map(({ name }) => name).join(", ")} fixed`
            : "Hold some settings fixed"}
        </summary>
        <div class="setting-fields">{settings.map(fieldOf)}</div>
      </details>
    </form>
  );
}
