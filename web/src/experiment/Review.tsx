// Results that come many at a time. They go straight in, unless they would change what the study holds.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Select } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { counted } from "../ui/format";
import { replaced } from "../ui/lists";
import type { Bench } from "./bench";
import { candidatesAmong } from "./candidates";
import { Check } from "./fields";
import { type Matches, type Question, sameSetting } from "./matching";
import { isLive, type Reading, readingsOf } from "./results";
import { own } from "./space";
import type { Amendment, StudyView } from "./study";
import { submitting, useBusy } from "./useBusy";
import { showSetting } from "./wording";

export interface Proposal extends Matches {
  warnings?: string[];
  basis?: string;
  /** Called once it has been recorded. */
  onDone?: () => void;
}

const DECISIONS = [
  ["correct", "Correct the experiment"],
  ["add", "Add as another run"],
  ["skip", "Leave the row out"],
] as const;
type Decision = (typeof DECISIONS)[number][0];

const allows = ({ trial, row }: Question, decision: Decision): boolean =>
  ({ correct: isLive(trial), add: row !== undefined, skip: true })[decision];

/** A table that repeats nothing of the study is likelier to hold new runs than corrections. */
function likeliest(question: Question, { known, fills }: Proposal): Decision {
  if (!isLive(question.trial)) return "skip";
  return question.row && known + fills.length === 0 ? "add" : "correct";
}

function amendmentOf(proposal: Proposal, decisions: Decision[], leftOut: Set<unknown>): Amendment {
  const { known, fills, questions, basis, warnings = [] } = proposal;
  const decided = (decision: Decision): Question[] => questions.filter((_, i) => decisions[i] === decision);
  const additions = [
    ...proposal.additions.filter((row) => !leftOut.has(row)),
    ...decided("add").flatMap(({ row }) => row ?? []),
  ];
  const counts = Object.entries({
    added: additions.length,
    "filled in": fills.length,
    corrected: decided("correct").length,
    "left out": decided("skip").length + leftOut.size,
    "already here": known,
  }).flatMap(([fate, count]) => (count > 0 ? `${count} ${fate}` : []));
  const remarks = [`Rows: ${counts.join(", ") || "none"}.`, ...warnings];
  return { edits: [...fills, ...decided("correct")], additions, basis, remarks };
}

const showReading = ({ value, stderr }: Reading): string => `${value}${stderr ? ` ± ${stderr}` : ""}`;

function differences({ trial, params, readings = new Map() }: Question, view: StudyView): string[] {
  if (!isLive(trial)) return ["It was removed or corrected here, but the table still has it."];
  const held = readingsOf(trial, view.outcomes);
  const settings = view.space.parameters.flatMap((each) => {
    if (!params || sameSetting(each, own(trial.params, each.name), own(params, each.name))) return [];
    return `${each.name}: ${showSetting(each, trial)} → ${showSetting(each, { params })}`;
  });
  const results = [...readings].map(([name, reading]: [string, Reading]) => {
    const before = held.get(name);
    return `${name}: ${before ? showReading(before) : "blank"} → ${showReading(reading)}`;
  });
  return [...settings, ...results];
}

interface ReviewProps {
  proposal: Proposal;
  view: StudyView;
  record: (amendment: Amendment) => Promise<void>;
  onClose: () => void;
}

function Review({ proposal, view, record, onClose }: ReviewProps): JSX.Element {
  const { questions, additions, fills, known } = proposal;
  const [decisions, setDecisions] = useState(questions.map((question) => likeliest(question, proposal)));
  const [keepsBlanks, setKeepsBlanks] = useState(false);
  const [busy, run] = useBusy();
  const candidates = candidatesAmong(additions, view.outcomes);
  const submit = (): Promise<void> =>
    record(amendmentOf(proposal, decisions, keepsBlanks ? new Set() : candidates));
  const decideAll = (decision: Decision): void =>
    setDecisions(questions.map((question, i) => (allows(question, decision) ? decision : decisions[i])));

  return (
    <Dialog title="Check these changes" onClose={onClose}>
      <form class="review" onSubmit={submitting(() => run(submit))}>
        <p class="aside">
          {questions.length > 0 && `${counted(questions.length, "row")} would change what the study holds. `}
          Nothing is recorded yet. Of the others, {additions.length} new, {fills.length} to fill in and{" "}
          {known} already here.
        </p>
        {questions.length > 2 && (
          <div class="row aside" role="group" aria-label="For every row">
            For every row:
            {DECISIONS.map(([decision, text]) => (
              <button key={decision} type="button" class="link" onClick={() => decideAll(decision)}>
                {text}
              </button>
            ))}
          </div>
        )}
        <ul>
          {questions.map((question, index) => (
            <li key={question.trial.id}>
              <Select
                label={`Experiment ${question.trial.id}`}
                options={DECISIONS.filter(([decision]) => allows(question, decision))}
                value={decisions[index]}
                onChange={(decision) => setDecisions(replaced(decisions, index, decision))}
              />
              <p>{differences(question, view).join("\n")}</p>
            </li>
          ))}
        </ul>
        {candidates.size > 0 && (
          <Check checked={keepsBlanks} onChange={setKeepsBlanks}>
            The {candidates.size} new rows without a result are under way. If not, they are left out.
          </Check>
        )}
        <div class="row">
          <button class="primary" aria-disabled={busy}>
            Record
          </button>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
        </div>
      </form>
    </Dialog>
  );
}

/** Gives the function that takes a proposal, and the dialog to render while one has questions. */
export function useReview({
  id,
  view,
  change,
}: Bench): [(proposal: Proposal) => Promise<void>, JSX.Element | null] {
  const [waiting, setWaiting] = useState<Proposal>();
  const record = async (proposal: Proposal, amendment: Amendment): Promise<void> => {
    if (!(await change(() => engine.studies.amend(id, amendment)))) return;
    setWaiting(undefined);
    proposal.onDone?.();
  };
  const propose = async (proposal: Proposal): Promise<void> => {
    const doubts = proposal.questions.length + candidatesAmong(proposal.additions, view.outcomes).size;
    if (doubts > 0) setWaiting(proposal);
    else await record(proposal, amendmentOf(proposal, [], new Set()));
  };
  const dialog = waiting && (
    <Review
      key={waiting}
      proposal={waiting}
      view={view}
      record={(amendment) => record(waiting, amendment)}
      onClose={() => setWaiting(undefined)}
    />
  );
  return [propose, dialog ?? null];
}
