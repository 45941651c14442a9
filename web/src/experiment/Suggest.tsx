import { proxy } from "comlink";
import type { Params } from "nninf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import type { Bench } from "./bench";
import { SettingField } from "./fields";
import { parseSetting } from "./form";
import type { Edit } from "./results";
import { react } from "./sample";
import { submitting, useBusy } from "./useBusy";

/** A full plate. */
const MOST_AT_ONCE = 96;

/** Stands in for the lab, in the sample study. */
function RunSample({ id, view, change }: Bench): JSX.Element | null {
  const edits = view.trials
    .filter(({ state }) => state === "pending")
    .map((trial): Edit => {
      const results = Object.entries(react(trial.params)).filter(([name]) => view.outcomes.includes(name));
      return { trial, readings: new Map(results.map(([name, value]) => [name, { value }])) };
    });
  const [, run] = useBusy();
  if (edits.length === 0) return null;
  return (
    <button type="button" onClick={() => run(() => change(() => engine.studies.amend(id, { edits })))}>
      Run them with the formula
    </button>
  );
}

export function Suggest(bench: Bench): JSX.Element {
  const { id, view, change } = bench;
  const [count, setCount] = useState("4");
  const [texts, setTexts] = useState(new Map<string, string>());
  const [busy, run] = useBusy();
  const [chosen, setChosen] = useState(0);
  const held = view.space.parameters.filter(({ name }) => texts.get(name)?.trim());

  const suggest = (): Promise<boolean> => {
    const fixed: Params = Object.fromEntries(
      held.map((parameter) => [parameter.name, parseSetting(parameter, texts.get(parameter.name) ?? "")]),
    );
    setChosen(0);
    return change(() =>
      engine.studies.suggest(id, Number(count), held.length > 0 ? fixed : undefined, proxy(setChosen)),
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
      <details>
        <summary>
          {held.length > 0
            ? `Holding ${held.map(({ name }) => name).join(", ")} fixed`
            : "Hold some settings fixed"}
        </summary>
        <div class="setting-fields">
          {view.space.parameters.map((parameter) => (
            <SettingField
              key={parameter.name}
              parameter={parameter}
              placeholder="free"
              value={texts.get(parameter.name) ?? ""}
              onChange={(text) => setTexts(new Map(texts).set(parameter.name, text))}
            />
          ))}
        </div>
      </details>
    </form>
  );
}
