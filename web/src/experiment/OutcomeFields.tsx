import type { JSX } from "preact";
import { Select } from "../ui/controls";
import { replaced, without } from "../ui/lists";
import { Check, RemoveButton, TextField } from "./fields";
import { BLANK_OUTCOME, type Form, isLimit, type OutcomeRow } from "./form";

const AIMS = [
  ["maximize", "Maximise"],
  ["minimize", "Minimise"],
  ["target", "Hit a target"],
  ["<=", "Keep at most"],
  [">=", "Keep at least"],
] as const;

interface OutcomesProps {
  form: Form;
  onChange: (form: Form) => void;
  /** The names to choose from, if they come from a table. */
  columns?: string[];
}

/** The part of the form that says what is measured. */
export function OutcomeFields({ form, onChange, columns }: OutcomesProps): JSX.Element {
  const { outcomes: rows, showsAll } = form;
  const setRows = (outcomes: OutcomeRow[]): void => onChange({ ...form, outcomes });
  // A study keeps its objectives, so all that it can gain is a limit.
  const onlyLimits = rows.some(({ isSettled }) => isSettled);

  const fieldsOf = (row: OutcomeRow, index: number): JSX.Element => {
    const { name, aim, value, noisy, formula, isSettled } = row;
    const [low, high] = row.range ?? ["", ""];
    const set = (changes: Partial<OutcomeRow>): void =>
      setRows(replaced(rows, index, { ...row, ...changes }));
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
          <RemoveButton what={`result ${index + 1}`} onClick={() => setRows(without(rows, index))} />
        )}
        {(showsAll ?? row.range) && (
          <div class="more">
            <TextField
              label="Least possible"
              placeholder="any"
              value={low}
              onChange={(low) => set({ range: [low, high] })}
            />
            <TextField
              label="Most possible"
              placeholder="any"
              value={high}
              onChange={(high) => set({ range: [low, high] })}
            />
            {!columns && (!isSettled || formula !== undefined) && (
              <TextField
                label="Computed as"
                placeholder="measured"
                value={formula ?? ""}
                onChange={(formula) => set({ formula })}
              />
            )}
          </div>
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
        onClick={() => setRows([...rows, { ...BLANK_OUTCOME, aim: onlyLimits ? "<=" : "minimize" }])}
      >
        {onlyLimits ? "Add a limit" : "Add a result or a limit"}
      </button>
    </section>
  );
}
