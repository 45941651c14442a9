import type { JSX } from "preact";
import { Segments } from "../ui/controls";
import { tabSignal } from "../ui/tabSignal";
import { BLANK_ROW, type Draft, type DraftRow, EXAMPLE } from "./draft";

const GOALS = [
  ["maximize", "Maximise"],
  ["minimize", "Minimise"],
] as const;
const TYPES = {
  real: "Number",
  integer: "Whole number",
  ordinal: "List of numbers",
  choice: "List of names",
};

const draft = tabSignal("draft", EXAMPLE);

function edit(changes: Partial<Draft>): void {
  draft.value = { ...draft.value, ...changes };
}

function Row({ row, index }: { row: DraftRow; index: number }): JSX.Element {
  const { rows } = draft.value;
  const set = (changes: Partial<DraftRow>): void => edit({ rows: rows.with(index, { ...row, ...changes }) });
  const field = (
    key: "name" | "low" | "high" | "step" | "values",
    label: string,
    hint?: string,
  ): JSX.Element => (
    <label class={`field ${key}`}>
      {label}
      <input
        value={row[key]}
        placeholder={hint}
        onInput={({ currentTarget }) => set({ [key]: currentTarget.value })}
      />
    </label>
  );
  return (
    <div class="parameter" role="group" aria-label={`Parameter ${index + 1}`}>
      {field("name", "Name")}
      <label class="field type">
        Kind
        <select
          value={row.type}
          onChange={({ currentTarget }) => set({ type: currentTarget.value as DraftRow["type"] })}
        >
          {Object.entries(TYPES).map(([type, text]) => (
            <option key={type} value={type}>
              {text}
            </option>
          ))}
        </select>
      </label>
      {row.type === "ordinal" || row.type === "choice" ? (
        field("values", "Values, with commas or semicolons between")
      ) : (
        <>
          {field("low", "From")}
          {field("high", "To")}
          {field("step", "Step", "any")}
          <label class="check" title="Search by ratios, for a range that spans orders of magnitude">
            <input type="checkbox" checked={row.log} onChange={() => set({ log: !row.log })} /> Log
          </label>
        </>
      )}
      <button
        type="button"
        class="quiet remove"
        aria-label={`Remove parameter ${index + 1}`}
        disabled={rows.length === 1}
        onClick={() => edit({ rows: rows.toSpliced(index, 1) })}
      >
        ×
      </button>
    </div>
  );
}

export function SpaceForm({ onSubmit }: { onSubmit: (draft: Draft) => void }): JSX.Element {
  const { objective, goal, noisy, rows } = draft.value;
  const submit = (event: Event): void => {
    event.preventDefault();
    onSubmit(draft.value);
  };
  return (
    <form class="stack" onSubmit={submit}>
      <section>
        <h2>What do you measure?</h2>
        <div class="row objective">
          <Segments label="Goal" options={GOALS} value={goal} onChange={(goal) => edit({ goal })} />
          <input
            aria-label="Name of the result"
            value={objective}
            onInput={({ currentTarget }) => edit({ objective: currentTarget.value })}
          />
          <label class="check">
            <input type="checkbox" checked={noisy} onChange={() => edit({ noisy: !noisy })} /> It varies
            between identical runs
          </label>
        </div>
      </section>
      <section>
        <h2>What can you change?</h2>
        {rows.map((row, index) => (
          <Row key={index} row={row} index={index} />
        ))}
      </section>
      <div class="row">
        <button class="primary">Start the study</button>
        <button type="button" onClick={() => edit({ rows: [...rows, BLANK_ROW] })}>
          Add a parameter
        </button>
      </div>
    </form>
  );
}
