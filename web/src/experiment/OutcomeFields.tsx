import type { JSX } from "preact";
import { Select } from "../ui/controls";
import { replaced, without } from "../ui/lists";
import { Check, RemoveButton, TextField } from "./fields";
import { BLANK_OUTCOME, isLimit, type OutcomeRow } from "./form";

const AIMS = [
  ["maximize", "Maximise"],
  ["minimize", "Minimise"],
  ["target", "Hit a target"],
  ["<=", "Keep at most"],
  [">=", "Keep at least"],
] as const;

interface OutcomesProps {
  rows: OutcomeRow[];
  onChange: (rows: OutcomeRow[]) => void;
  /** The names to choose from, if they come from a table. */
  columns?: string[];
}

/** The part of the form that says what is measured. */
export function OutcomeFields({ rows, onChange, columns }: OutcomesProps): JSX.Element {
  // A study keeps its objectives, so all that it can gain is a limit.
  const onlyLimits = rows.some(({ isSettled }) => isSettled);

  const fieldsOf = (row: OutcomeRow, index: number): JSX.Element => {
    const { name, aim, value, noisy, isSettled } = row;
    const set = (changes: Partial<OutcomeRow>): void =>
      onChange(replaced(rows, index, { ...row, ...changes }));
    const aims = AIMS.filter(([each]) => !onlyLimits || (isLimit(aim) ? isLimit(each) : each === aim));
    return (
      <div key={index} class="fields outcome" role="group" aria-label={`Result ${index + 1}`}>
        {columns ? (
          <Select
            label="Column"
            options={["", ...columns].map((column) => [column, column || "Choose…"])}
            value={name}
            onChange={(name) => set({ name })}
          />
        ) : (
          <TextField label="Name" value={name} readOnly={isSettled} onChange={(name) => set({ name })} />
        )}
        <Select label="Aim" options={aims} value={aim} onChange={(aim) => set({ aim })} />
        {(aim === "target" || isLimit(aim)) && (
          <TextField
            label={isLimit(aim) ? "Limit" : "Target"}
            value={value}
            onChange={(value) => set({ value })}
          />
        )}
        <Check checked={noisy} onChange={(noisy) => set({ noisy })}>
          Varies between identical runs
        </Check>
        {rows.length > 1 && !isSettled && (
          <RemoveButton what={`result ${index + 1}`} onClick={() => onChange(without(rows, index))} />
        )}
      </div>
    );
  };

  return (
    <section>
      <h2>What do you measure?</h2>
      {rows.map(fieldsOf)}
      <button
        type="button"
        class="link"
        onClick={() => onChange([...rows, { ...BLANK_OUTCOME, aim: onlyLimits ? "<=" : "minimize" }])}
      >
        {onlyLimits ? "Add a limit" : "Add a result or a limit"}
      </button>
    </section>
  );
}
