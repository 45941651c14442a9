// Results that come many at a time. They go straight in, unless they would change what the study holds.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Select } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { counted } from "../ui/format";
import { replaced } from "../ui/lists";
import type { Bench } from "./bench";
import type { Discrepancy, Return, RowEdit } from "./core";
import { Check } from "./fields";
import type { Amendment } from "./study";
import { submitting, useBusy } from "./useBusy";

export interface Proposal extends Return {
  basis: string;
  /** For the button that takes it back. */
  what: string;
  /** Called once it has been recorded. */
  onDone?: () => void;
}

const DECISIONS = [
  ["correction", "Correct the experiment"],
  ["addition", "Add as another run"],
  ["skip", "Leave the row out"],
] as const;
type Decision = (typeof DECISIONS)[number][0];

const allows = (row: Discrepancy, decision: Decision): boolean => decision === "skip" || decision in row;

function likeliest({ correction, seemsNew }: Discrepancy): Decision {
  if (!correction) return "skip";
  return seemsNew ? "addition" : "correction";
}

function amendmentOf(proposal: Proposal, decisions: Decision[], keepsCandidates: boolean): Amendment {
  const { known, fills, annotations, discrepancies, candidates, numberColumn, basis, what, warnings } =
    proposal;
  const decided = (decision: "correction" | "addition"): RowEdit[] =>
    discrepancies.flatMap((row, i) => (decisions[i] === decision && row[decision]) || []);
  const additions = [...proposal.additions, ...(keepsCandidates ? candidates : []), ...decided("addition")];
  const counts = Object.entries({
    added: additions.length,
    "filled in": fills.length,
    corrected: decided("correction").length,
    "left out":
      decisions.filter((decision) => decision === "skip").length + (keepsCandidates ? 0 : candidates.length),
    "with new notes": annotations.length,
    "already here": known - annotations.length,
  }).flatMap(([fate, count]) => (count > 0 ? `${count} ${fate}` : []));
  return {
    edits: [...fills, ...annotations, ...decided("correction"), ...additions],
    basis,
    numberColumn,
    undoable: what,
    remarks: [`Rows: ${counts.join(", ") || "none"}.`, ...warnings],
  };
}

interface ReviewProps {
  proposal: Proposal;
  record: (amendment: Amendment) => Promise<void>;
  onClose: () => void;
}

function Review({ proposal, record, onClose }: ReviewProps): JSX.Element {
  const { discrepancies, additions, candidates, fills, known } = proposal;
  const [decisions, setDecisions] = useState(discrepancies.map(likeliest));
  const [keepsCandidates, setKeepsCandidates] = useState(false);
  const [busy, run] = useBusy();
  const submit = (): Promise<void> => record(amendmentOf(proposal, decisions, keepsCandidates));
  const decideAll = (decision: Decision): void =>
    setDecisions(discrepancies.map((row, i) => (allows(row, decision) ? decision : decisions[i])));

  return (
    <Dialog title="Check these changes" onClose={onClose}>
      <form class="review" onSubmit={submitting(() => run(submit))}>
        <p class="aside">
          {discrepancies.length > 0 &&
            `${counted(discrepancies.length, "row")} would change what the study holds. `}
          Nothing is recorded yet. Of the others, {additions.length + candidates.length} new, {fills.length}{" "}
          to fill in and {known} already here.
        </p>
        {discrepancies.length > 2 && (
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
          {discrepancies.map((row, index) => (
            <li key={row.trial}>
              <Select
                label={`Experiment ${row.number}`}
                options={DECISIONS.filter(([decision]) => allows(row, decision))}
                value={decisions[index]}
                onChange={(decision) => setDecisions(replaced(decisions, index, decision))}
              />
              <p>{row.differences.join("\n")}</p>
            </li>
          ))}
        </ul>
        {candidates.length > 0 && (
          <Check checked={keepsCandidates} onChange={setKeepsCandidates}>
            The {candidates.length} new rows without a result are under way. If not, they are left out.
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
  change,
}: Bench): [(proposal: Proposal) => Promise<void>, JSX.Element | null] {
  const [waiting, setWaiting] = useState<Proposal>();
  const record = async (proposal: Proposal, amendment: Amendment): Promise<void> => {
    if (!(await change(() => engine.studies.amend(id, amendment)))) return;
    setWaiting(undefined);
    proposal.onDone?.();
  };
  const propose = async (proposal: Proposal): Promise<void> => {
    if (proposal.discrepancies.length + proposal.candidates.length > 0) setWaiting(proposal);
    else await record(proposal, amendmentOf(proposal, [], false));
  };
  const dialog = waiting && (
    <Review
      key={waiting}
      proposal={waiting}
      record={(amendment) => record(waiting, amendment)}
      onClose={() => setWaiting(undefined)}
    />
  );
  return [propose, dialog ?? null];
}
