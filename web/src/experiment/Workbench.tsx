import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { engine } from "../engine/client";
import { useSaved } from "../engine/useSaved";
import { Backup } from "../ui/Backup";
import { counted } from "../ui/format";
import { notice } from "../ui/notices";
import { Export, Import } from "./Exchange";
import { Findings } from "./Findings";
import type { StudyView } from "./study";
import { Trials } from "./Trials";
import { useDrop } from "./useDrop";

const MOST_REMARKS = 4;

function tally({ trials }: StudyView): string {
  const count = (wanted: string): number => trials.filter(({ state }) => state === wanted).length;
  const others = [`${count("pending")} to run`, `${count("failed")} failed`];
  return [counted(count("complete"), "result"), ...others.filter((text) => !text.startsWith("0"))].join(
    " · ",
  );
}

function Suggest({ suggest }: { suggest: (count: number) => Promise<boolean> }): JSX.Element {
  const [count, setCount] = useState("4");
  const [busy, setBusy] = useState(false);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    void suggest(Number(count)).finally(() => setBusy(false));
  };
  return (
    <form class="row suggest" onSubmit={submit}>
      <button class="primary" aria-disabled={busy}>
        Suggest
      </button>
      <label class="row">
        <input
          type="number"
          required
          min={1}
          max={96}
          value={count}
          onInput={({ currentTarget }) => setCount(currentTarget.value)}
        />
        at a time
      </label>
    </form>
  );
}

/** One open study. */
export function Workbench({ id }: { id: string }): JSX.Element {
  const { view, failure, change } = useSaved(id, () => engine.studies.read(id));
  const merge = (table: string | File): Promise<boolean> => change(() => engine.studies.merge(id, table));
  useDrop((file) => void merge(file));
  useEffect(() => {
    const remarks = view?.remarks ?? [];
    const rest = remarks.length > MOST_REMARKS ? [`And ${remarks.length - MOST_REMARKS} more.`] : [];
    if (remarks.length > 0) notice.value = { text: [...remarks.slice(0, MOST_REMARKS), ...rest].join("\n") };
  }, [view]);

  const back = <a href="#experiment/new">All studies</a>;
  if (failure) {
    return (
      <div class="failure" role="alert">
        <h1>The study could not be opened</h1>
        <p>{failure}</p>
        {back}
      </div>
    );
  }
  if (!view) return <p class="waiting">Opening the study…</p>;

  return (
    <div class="columns workbench">
      <div class="stack">
        <section>
          <h1>
            {view.goal === "maximize" ? "Maximise" : "Minimise"} {view.objective}
          </h1>
          <p class="lede">
            <span role="status">{tally(view)}</span> · {back}
          </p>
        </section>
        <Backup what="this study" fileName="study.jsonl" content={() => engine.studies.text(id)} />
        <Suggest suggest={(count) => change(() => engine.studies.suggest(id, count))} />
        {view.trials.length > 0 ? (
          <Trials
            id={id}
            view={view}
            record={(trial, outcome, seen) => change(() => engine.studies.record(id, trial, outcome, seen))}
          />
        ) : (
          <p class="dropzone aside">
            Press Suggest for a first batch, run it, and type in what you measured. If you have results
            already, bring them in first.
          </p>
        )}
        <Import id={id} view={view} merge={merge} />
        <Export id={id} view={view} />
      </div>
      <Findings id={id} view={view} />
    </div>
  );
}
