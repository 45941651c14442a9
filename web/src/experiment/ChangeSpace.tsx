import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import type { Bench } from "./bench";
import { formOf, soFarOf, toSpace } from "./form";
import { OutcomeFields } from "./OutcomeFields";
import { ParameterFields } from "./ParameterFields";
import { submitting, useBusy } from "./useBusy";

export function ChangeSpace({ id, view, change, onClose }: Bench & { onClose: () => void }): JSX.Element {
  const [form, setForm] = useState(() => formOf(view.space));
  const [busy, run] = useBusy();
  const save = async (): Promise<void> => {
    if (await change(() => engine.studies.changeSpace(id, toSpace(form), soFarOf(form)))) onClose();
  };
  return (
    <form class="stack changing" onSubmit={submitting(() => run(save))}>
      <section>
        <h1>Change ranges and limits</h1>
        <p class="lede">
          Every result stays and teaches, but only one within the new ranges can be the best.
        </p>
      </section>
      <OutcomeFields rows={form.outcomes} onChange={(outcomes) => setForm({ ...form, outcomes })} />
      <ParameterFields form={form} onChange={setForm} origin="study" />
      <div class="row">
        <button class="primary" aria-disabled={busy}>
          Save the changes
        </button>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
      </div>
    </form>
  );
}
