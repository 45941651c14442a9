import type { Parameter, Trial } from "nninf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Dialog } from "../ui/Dialog";
import type { Bench } from "./bench";
import { SettingField } from "./fields";
import { parseSetting } from "./form";
import type { Edit, Readings } from "./results";
import { activeSettings, own } from "./space";
import { submitting, useBusy } from "./useBusy";
import { isLong, showSetting } from "./wording";

/** One experiment in full, where the visitor says what was really run. */
export function TrialDialog(props: Bench & { trial: Trial; onClose: () => void }): JSX.Element {
  const { id, view, change, trial, onClose } = props;
  const { space, outcomes } = view;
  const [typed, setTyped] = useState(new Map<string, string>());
  const [, run] = useBusy();

  const shown = (parameter: Parameter): string => {
    const setting = own(trial.params, parameter.name);
    return typeof setting === "number" ? showSetting(parameter, trial) : String(setting ?? "");
  };
  const textOf = (parameter: Parameter): string => typed.get(parameter.name) ?? shown(parameter);
  const isChanged = (parameter: Parameter): boolean => textOf(parameter) !== shown(parameter);

  const finish = async (call: Parameters<Bench["change"]>[0]): Promise<void> => {
    if (await change(call)) onClose();
  };
  const amend = (edit: Omit<Edit, "trial">): Promise<void> =>
    finish(() => engine.studies.amend(id, { edits: [{ trial, ...edit }] }));
  const correct = async (): Promise<void> => {
    if (!space.parameters.some(isChanged)) return onClose();
    const params = activeSettings(space, (parameter) =>
      isChanged(parameter) ? parseSetting(parameter, textOf(parameter)) : own(trial.params, parameter.name),
    );
    return amend({ params });
  };
  const failures: Readings = new Map(outcomes.map((name) => [name, { value: "failed" }]));
  const dropping = (verb: string, task: () => Promise<void>) => (): void => {
    const results = Object.values(trial.values).join(", ");
    if (!results || confirm(`${verb} experiment ${trial.id}, and drop its result of ${results}?`)) run(task);
  };
  const dropped = Object.entries(trial.params).filter(
    ([name]) => !space.parameters.some((p) => p.name === name),
  );

  return (
    <Dialog title={`Experiment ${trial.id}`} onClose={onClose}>
      <form class="stack" onSubmit={submitting(() => run(correct))}>
        <p class="aside">If you ran it with other settings, correct them here. Its results are kept.</p>
        <div class="setting-fields">
          {space.parameters.map((parameter) => (
            <div key={parameter.name} class={isLong(textOf(parameter)) ? "whole" : undefined}>
              <SettingField
                parameter={parameter}
                placeholder={parameter.when && "does not apply"}
                value={textOf(parameter)}
                onChange={(text) => setTyped(new Map(typed).set(parameter.name, text))}
              />
              {isLong(textOf(parameter)) && <p class="aside">{textOf(parameter)}</p>}
            </div>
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
            onClick={dropping("Fail", () => amend({ readings: failures }))}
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
