import type { Trial } from "nninf";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Select } from "../ui/controls";
import type { Bench } from "./bench";
import type { LabelCode } from "./core";
import type { Verdict } from "./questions";
import { useReview } from "./Review";
import { sorted, type Sorting } from "./sorting";
import { own } from "./space";
import { isNumeric, pinned, TrialRow } from "./TrialRow";
import { useBusy } from "./useBusy";

/** The rows shown beyond those to run, and added by each "Show more". */
const PAGE = 25;
/** Of those to run, a full plate is shown at once. */
const MOST_TO_RUN = 96;

function spanOf(trials: Trial[], outcome: string): number {
  const values = trials.flatMap(({ values }) => own(values, outcome) ?? []).sort((a, b) => a - b);
  return values.length > 0 ? values[values.length - 1] - values[0] : 0;
}

function Key({ codes }: { codes: LabelCode[] }): JSX.Element | null {
  if (codes.length === 0) return null;
  return (
    <details>
      <summary>The long labels in full</summary>
      <dl class="key">
        {codes.map(([parameter, code, label]) => [
          <dt key="term">
            {parameter} {code}
          </dt>,
          <dd key="label">{label}</dd>,
        ])}
      </dl>
    </details>
  );
}

interface SortProps {
  sorting?: Sorting;
  onSort: (sorting?: Sorting) => void;
}

/** For a phone, where the table has no header. */
function SortMenu({ columns, sorting, onSort }: SortProps & { columns: string[] }): JSX.Element {
  const options = columns.flatMap((column) =>
    [true, false].map((descending): [string, string] => [
      JSON.stringify({ column, descending }),
      `${column || "number"}, ${descending ? "highest" : "lowest"} first`,
    ]),
  );
  return (
    <div class="narrow-only">
      <Select
        label="Sort by"
        options={[["", "to run, then the newest"], ...options]}
        value={sorting ? JSON.stringify(sorting) : ""}
        onChange={(text) => onSort(text ? (JSON.parse(text) as Sorting) : undefined)}
      />
    </div>
  );
}

/** Its clicks sort downward, then upward, then not at all. */
function Heading(
  props: SortProps & { column: string; class?: string; style?: JSX.CSSProperties },
): JSX.Element {
  const { column, sorting, onSort, ...cell } = props;
  const order = sorting?.column === column ? (sorting.descending ? "descending" : "ascending") : undefined;
  return (
    <th scope="col" aria-sort={order} {...cell}>
      <button onClick={() => onSort(order === "ascending" ? undefined : { column, descending: !order })}>
        {(column || "No.").replace(/_(?=.{3})/g, "_\u200B")}
      </button>
    </th>
  );
}

export function Trials({ verdict, ...bench }: Bench & { verdict?: Verdict }): JSX.Element {
  const { trials, space, outcomes, computed, codes } = bench.view;
  const [sorting, setSorting] = useState<Sorting>();
  const [pages, setPages] = useState(1);
  const [propose, review] = useReview(bench);
  const [, run] = useBusy();

  // Rows keep their places while results are typed, until one comes or goes.
  const byNumber = new Map(trials.map((trial) => [trial.number, trial]));
  const { order, toRun } = useMemo(
    () => ({
      order: sorted(trials, sorting).map(({ number }) => number),
      toRun: Math.min(trials.filter(({ state }) => state === "pending").length, MOST_TO_RUN),
    }),
    [sorting, String([...byNumber.keys()])],
  );
  const rows = order.flatMap((number) => byNumber.get(number) ?? []);
  const shown = rows.slice(0, toRun + pages * PAGE);
  const spans = outcomes.map((outcome) => spanOf(trials, outcome));
  const sort = { sorting, onSort: setSorting };
  const hasNotes = trials.some(({ notes }) => notes.length > 0);
  const paste = async (clipboard: string, first: number, columns: string[]): Promise<void> => {
    const below = shown.slice(first).map(({ id }) => id);
    await propose({
      ...(await engine.studies.matchCells(bench.id, clipboard, below, columns)),
      what: "the paste",
    });
  };

  return (
    <section>
      <SortMenu columns={[...outcomes, ...space.parameters.map(({ name }) => name), ""]} {...sort} />
      <div class="trials" role="region" aria-label="Experiments" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <Heading column="" {...sort} />
              {space.parameters.map((each) => (
                <Heading
                  key={each.name}
                  column={each.name}
                  class={isNumeric(each) ? "number" : ""}
                  {...sort}
                />
              ))}
              {hasNotes && <th scope="col">Notes</th>}
              {computed.map((name) => (
                <Heading key={name} column={name} class="number" {...sort} />
              ))}
              {outcomes.map((name, index) => (
                <Heading key={name} column={name} class="result" style={pinned(outcomes, index)} {...sort} />
              ))}
              <th scope="col" class={outcomes.length > 0 ? "edit" : "number"}>
                {outcomes.length > 0 ? <span class="unseen">Edit</span> : "chosen"}
              </th>
            </tr>
          </thead>
          <tbody>
            {shown.map((trial, index) => (
              <TrialRow
                key={trial.id}
                {...bench}
                trial={trial}
                verdict={verdict}
                spans={spans}
                hasNotes={hasNotes}
                onCells={(clipboard, columns) => run(() => paste(clipboard, index, columns))}
              />
            ))}
          </tbody>
        </table>
      </div>
      {rows.length > shown.length && (
        <button onClick={() => setPages(pages + 1)}>Show more ({rows.length - shown.length} left)</button>
      )}
      <Key codes={codes} />
      {review}
    </section>
  );
}
