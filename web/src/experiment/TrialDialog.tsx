import type { Parameter } from "nninf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Dialog } from "../ui/Dialog";
import type { Bench } from "./bench";
import type { Notes, Row, RowEdit } from "./core";
import { SettingField, TextField } from "./fields";
import { parseSetting } from "./form";
import { own } from "./space";
import { submitting, useBusy } from "./useBusy";
import { codeOf, showSetting } from "./wording";

/** One experiment in full, where the visitor says what was really run. */
export function TrialDialog(props: Bench & { trial: Row; onClose: () => void }): JSX.Element {
  const { id, view, change, trial, onClose } = props;
  const { space, outcomes, codes } = view;
  const columns = new Set(view.trials.flatMap(({ notes }) => notes.map(([column]) => column)));
  if (![...columns].some((column) => /^notes?$/i.test(column))) columns.add("Notes");
  const [notes, setNotes] = useState(new Map(trial.notes));
  const [typed, setTyped] = useState(new Map<string, string>());
  const [, run] = useBusy();

  const shown = (parameter: Parameter): string => {
    const setting = own(trial.params, parameter.name);
    return typeof setting === "number" ? showSetting(codes, parameter.name, setting) : String(setting ?? "");
  };
  const textOf = (parameter: Parameter): string => typed.get(parameter.name) ?? shown(parameter);
  const isChanged = (parameter: Parameter): boolean => textOf(parameter) !== shown(parameter);
  const isLong = (parameter: Parameter): boolean => !!codeOf(codes, parameter.name, textOf(parameter));

  const finish = async (call: Parameters<Bench["change"]>[0]): Promise<void> => {
    if (await change(call)) onClose();
  };
  const amend = (edit: RowEdit): Promise<void> => {
    const undoable = `the change to experiment ${trial.number}`;
    return finish(() =>
      engine.studies.amend(id, { edits: [{ trial: trial.id, ...edit }], seen: [trial], undoable }),
    );
  };
  const correct = async (): Promise<void> => {
    const noted: Notes = [...notes].filter(
      ([column, text]) => text !== (new Map(trial.notes).get(column) ?? ""),
    );
    if (!space.parameters.some(isChanged)) return noted.length > 0 ? amend({ notes: noted }) : onClose();
    const settings = space.parameters
      .filter((each) => textOf(each).trim())
      .map(
        (each) =>
          [each.name, isChanged(each) ? parseSetting(each, textOf(each)) : trial.params[each.name]] as const,
      );
    return amend({ params: Object.fromEntries(settings), notes: noted });
  };
  const failures = outcomes.map((outcome) => ({ outcome, value: "failed" as const }));
  const dropping = (verb: string, task: () => Promise<void>) => (): void => {
    const results = Object.values(trial.values).join(", ");
    if (!results || confirm(`${verb} experiment ${trial.number}, and drop its result of ${results}?`))
      run(task);
  };
  const dropped = Object.entries(trial.params).filter(
    ([name]) => !space.parameters.some((p) => p.name === name),
  );

  return (
    <Dialog title={`Experiment ${trial.number}`} onClose={onClose}>
      <form class="stack" onSubmit={submitting(() => run(correct))}>
        <p class="aside">If you ran it with other settings, correct them here. Its results are kept.</p>
        <div class="setting-fields">
          {space.parameters.map((parameter) => (
            <div key={parameter.name} class={isLong(parameter) ? "whole" : undefined}>
              <SettingField
                parameter={parameter}
                codes={codes}
                placeholder={parameter.when && "does not apply"}
                value={textOf(parameter)}
                onChange={(text) => setTyped(new Map(typed).set(parameter.name, text))}
              />
              {isLong(parameter) && <p class="aside">{textOf(parameter)}</p>}
            </div>
          ))}
        </div>
        <div class="setting-fields">
          {[...columns].map((column) => (
            <TextField
              key={column}
              label={column}
              value={notes.get(column) ?? ""}
              onChange={(text) => setNotes(new Map(notes).set(column, text))}
            />
          ))}
        </div>
        {dropped.length > 0 && (
          <p class="aside">No longer in the study: {dropped.map((entry) => entry.join(" ")).join(", ")}.</p>
        )}
        {trial.failure && <p class="aside">It failed: {trial.failure}</p>}
        <div class="row">
          <button class="primary">Save</button>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <span class="gap" />
          <button
            type="button"
            disabled={trial.state === "failed"}
            onClick={dropping("Fail", () => amend({ results: failures }))}
          >
            Mark failed
          </button>
          <button
            type="button"
            onClick={dropping("Remove", () => finish(() => engine.studies.removeTrial(id, trial)))}
          >
            Remove
          </button>
        </div>
      </form>
    </Dialog>
  );
}
