// One open study.
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { engine } from "../engine/client";
import { useSaved } from "../engine/useSaved";
import { Backup } from "../ui/Backup";
import { Segments } from "../ui/controls";
import { counted } from "../ui/format";
import { notice } from "../ui/notices";
import type { Bench } from "./bench";
import { Best } from "./Best";
import { ChangeSpace } from "./ChangeSpace";
import type { Row } from "./core";
import { Export, Import } from "./Exchange";
import { Findings } from "./Findings";
import type { StudyView } from "./study";
import { Suggest } from "./Suggest";
import { TrialDialog } from "./TrialDialog";
import { Trials } from "./Trials";
import { useAnswer } from "./useAnswer";
import { showAims, showLimits } from "./wording";

/** More would cover a phone's screen. */
const MOST_REMARKS = 3;

/** A narrow screen shows one at a time. */
const PANES = [
  ["experiments", "Experiments"],
  ["findings", "Findings"],
] as const;

const BACK = <a href="#experiment/new">All studies</a>;

function tally({ trials, outcomes, comparisons }: StudyView): string {
  if (outcomes.length === 0) return `${counted(comparisons.length, "choice")} among ${trials.length}`;
  const count = (wanted: string): number => trials.filter(({ state }) => state === wanted).length;
  const others = [`${count("pending")} to run`, `${count("failed")} failed`];
  return [counted(count("complete"), "result"), ...others.filter((text) => !text.startsWith("0"))].join(
    " · ",
  );
}

/** Announces what the last change has to say, and lists it if that is much. */
function Remarks({ remarks }: StudyView): JSX.Element | null {
  const [many, setMany] = useState<string[]>();
  useEffect(() => {
    if (remarks.length === 0) return;
    const rest = remarks.length - MOST_REMARKS;
    const more = rest > 0 ? [`And ${rest} more, listed above the table.`] : [];
    notice.value = { text: [...remarks.slice(0, MOST_REMARKS), ...more].join("\n") };
    setMany(rest > 0 ? remarks : undefined);
  }, [remarks]);
  if (!many) return null;
  return (
    <details class="notes">
      <summary>{many.length} remarks</summary>
      <ul>
        {many.map((remark) => (
          <li key={remark}>{remark}</li>
        ))}
      </ul>
    </details>
  );
}

function hintFor({ trials, outcomes }: StudyView): string | undefined {
  if (outcomes.length === 0)
    return "This study learns from choices, not numbers. You can read and download it here. To add choices, open it with the Python or JavaScript package.";
  if (trials.length === 0)
    return "Press Suggest for a first batch, run it, and type in what you measured. If you have results already, bring them in first.";
  if (trials.some(({ state }) => state === "pending"))
    return "Type each result, or paste a column of them into the first. If you ran other settings, press Edit.";
}

function OpenStudy(study: Omit<Bench, "inspect">): JSX.Element {
  const { id, view, change } = study;
  const [pane, setPane] = useState<(typeof PANES)[number][0]>("experiments");
  const [inspected, inspect] = useState<Row>();
  const [isChanging, setChanging] = useState(false);
  const verdict = useAnswer(() => engine.studies.verdict(id), [view.revision]);
  useLayoutEffect(() => scrollTo(0, 0), [isChanging]);

  const bench = { ...study, inspect };
  if (isChanging) return <ChangeSpace {...bench} onClose={() => setChanging(false)} />;

  const takesResults = view.outcomes.length > 0;
  const limits = view.space.outcome_constraints ?? [];
  const hint = hintFor(view);
  return (
    <div class="workbench" data-pane={pane}>
      <section class="title">
        <h1>
          {showAims(view.objectives)}
          {limits.length > 0 && `, with ${showLimits(limits)}`}
        </h1>
        <p class="lede">
          <span role="status">{tally(view)}</span>
          {view.isSample && " · made up from a formula"} · {BACK}
        </p>
        {takesResults && (
          <button class="link" onClick={() => setChanging(true)}>
            Change ranges and limits
          </button>
        )}
        <Backup what="this study" fileName="study.jsonl" content={() => engine.studies.text(id)} />
      </section>
      <div class="panes">
        <Segments label="Show" options={PANES} value={pane} onChange={setPane} />
      </div>
      <div class="stack experiments">
        {takesResults && <Suggest {...bench} />}
        <Remarks {...view} />
        {view.undoable && (
          <button class="link undo" onClick={() => void change(() => engine.studies.undo(id, view.revision))}>
            Undo {view.undoable}
          </button>
        )}
        {hint && <p class={view.trials.length > 0 ? "aside hint" : "aside dropzone"}>{hint}</p>}
        {view.trials.length > 0 && <Trials {...bench} verdict={verdict.value} />}
        {takesResults && <Import {...bench} />}
        <Export {...bench} />
      </div>
      <div class="margin model">
        <Best {...bench} answer={verdict} />
        <Findings {...bench} verdict={verdict.value} />
      </div>
      {inspected && <TrialDialog {...bench} trial={inspected} onClose={() => inspect(undefined)} />}
    </div>
  );
}

export function Workbench({ id }: { id: string }): JSX.Element {
  const { view, failure, change } = useSaved(id, () => engine.studies.read(id));
  if (failure) {
    return (
      <div class="failure" role="alert">
        <h1>The study could not be opened</h1>
        <p>{failure}</p>
        {BACK}
      </div>
    );
  }
  return view ? <OpenStudy id={id} view={view} change={change} /> : <p class="waiting">Opening the study…</p>;
}
