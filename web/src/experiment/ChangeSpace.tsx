import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { engine } from "../engine/client";
import { warn } from "../ui/notices";
import type { Bench } from "./bench";
import { formOf, isSame, rebased, soFarOf, toSpace } from "./form";
import { OutcomeFields } from "./OutcomeFields";
import { ParameterFields } from "./ParameterFields";
import { submitting, useBusy } from "./useBusy";

export function ChangeSpace({ id, view, change, onClose }: Bench & { onClose: () => void }): JSX.Element {
  const [form, setForm] = useState(() => formOf(view.space));
  const [basis, setBasis] = useState(view.space);
  const [busy, run] = useBusy();
  useLayoutEffect(() => {
    if (busy || isSame(basis, view.space)) return;
    setForm(rebased(form, formOf(basis), formOf(view.space)));
    setBasis(view.space);
    warn(
      "Another tab has changed the ranges. The form now has its changes, except in rows that you have edited.",
    );
  }, [view.space, busy]);
  const save = async (): Promise<void> => {
    if (await change(() => engine.studies.changeSpace(id, toSpace(form), soFarOf(form), basis))) onClose();
  };
  return (
    <form class="stack changing" onSubmit={submitting(() => run(save))}>
      <section>
        <h1>Change ranges and limits</h1>
        <p class="lede">
          Every result stays and teaches, but only one within the new ranges can be the best.
        </p>
      </section>
      <OutcomeFields form={form} onChange={setForm} />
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
