import type { ComponentChildren, JSX } from "preact";
import { Select } from "../ui/controls";
import { replaced, without } from "../ui/lists";
import { Check, ListField, RemoveButton, TextField } from "./fields";
import { BLANK_PARAMETER, type Form, type ParameterRow } from "./form";
import { RuleFields } from "./RuleFields";

const KINDS = [
  ["real", "Number"],
  ["integer", "Whole number"],
  ["ordinal", "List of numbers"],
  ["choice", "List of names"],
  ["boolean", "Yes or no"],
] as const;

const ROLES = [
  ["setting", "A setting"],
  ["batch", "One for a whole batch"],
  ["block", "A plate or a day"],
  ["fidelity", "A cheap proxy, or the real thing"],
] as const;

interface RowProps {
  row: ParameterRow;
  /** The names that it could depend on. */
  parents: string[];
  set: (changes: Partial<ParameterRow>) => void;
}

function Range({ row, set }: RowProps): JSX.Element | null {
  if (row.type === "boolean") return null;
  if (row.type === "ordinal" || row.type === "choice") {
    const label = "Values, with commas or new lines between";
    return <ListField label={label} value={row.values} onChange={(values) => set({ values })} />;
  }
  return (
    <>
      <TextField label="From" value={row.low} onChange={(low) => set({ low })} />
      <TextField label="To" value={row.high} onChange={(high) => set({ high })} />
      {row.type !== "array" && (
        <>
          <TextField label="Step" placeholder="any" value={row.step} onChange={(step) => set({ step })} />
          <Check
            title="Search by ratios, for a range that spans orders of magnitude"
            checked={row.log}
            onChange={(log) => set({ log })}
          >
            Log
          </Check>
        </>
      )}
    </>
  );
}

function Conditions({ row: { when }, parents, set }: RowProps): JSX.Element {
  const unused = parents.find((parent) => when.every(({ name }) => name !== parent));
  return (
    <>
      {when.map(({ name, values }, index) => (
        <div key={index} class="condition">
          <Select
            label="Only when"
            options={[...new Set([...parents, name])].map((parent) => [parent, parent])}
            value={name}
            onChange={(name) => set({ when: replaced(when, index, { name, values }) })}
          />
          <ListField
            label="is one of"
            value={values}
            onChange={(values) => set({ when: replaced(when, index, { name, values }) })}
          />
          <RemoveButton what="this condition" onClick={() => set({ when: without(when, index) })} />
        </div>
      ))}
      {unused !== undefined && (
        <button
          type="button"
          class="link"
          onClick={() => set({ when: [...when, { name: unused, values: "" }] })}
        >
          Only when…
        </button>
      )}
    </>
  );
}

function Role({ row, set }: Omit<RowProps, "parents">): JSX.Element | null {
  const { type, role = "setting", guess = "", target = "", costs = "" } = row;
  if (type === "array") return null;
  return (
    <div class="more">
      <Select label="It is" options={ROLES} value={role} onChange={(role) => set({ role })} />
      {(role === "setting" || role === "batch") && (
        <TextField
          label="Your guess at the best"
          placeholder="none"
          value={guess}
          onChange={(guess) => set({ guess })}
        />
      )}
      {role === "fidelity" && (
        <TextField label="The real thing" value={target} onChange={(target) => set({ target })} />
      )}
      {role === "fidelity" && (type === "choice" || type === "ordinal") && (
        <TextField
          label="Cost of each value"
          placeholder="0.1, 1"
          value={costs}
          onChange={(costs) => set({ costs })}
        />
      )}
    </div>
  );
}

interface ParametersProps {
  form: Form;
  onChange: (form: Form) => void;
  /** A table's columns decide which parameters there are. A study asks what a new one has been so far. */
  origin?: "table" | "study";
  children?: ComponentChildren;
}

/** The part of the form that says what may be changed. */
export function ParameterFields({ form, onChange, origin, children }: ParametersProps): JSX.Element {
  const { parameters: rows, showsAll } = form;
  const setRows = (parameters: ParameterRow[]): void => onChange({ ...form, parameters });

  const fieldsOf = (row: ParameterRow, index: number): JSX.Element => {
    const set = (changes: Partial<ParameterRow>): void =>
      setRows(replaced(rows, index, { ...row, ...changes }));
    const parents = rows
      .slice(0, index)
      .flatMap(({ name, type }) =>
        name.trim() && (type === "choice" || type === "boolean") ? name.trim() : [],
      );
    return (
      <div key={index} class="fields parameter" role="group" aria-label={`Parameter ${index + 1}`}>
        <TextField
          label="Name"
          value={row.name}
          readOnly={!!row.original}
          onChange={(name) => set({ name })}
        />
        <Select
          label="Kind"
          options={row.type === "array" ? [["array", "Array"]] : KINDS}
          value={row.type}
          onChange={(type) => set({ type })}
        />
        <Range row={row} parents={parents} set={set} />
        {origin !== "table" && rows.length > 1 && (
          <RemoveButton what={`parameter ${index + 1}`} onClick={() => setRows(without(rows, index))} />
        )}
        {origin === "study" && !row.original && (
          <div class="condition">
            <TextField label="Its value so far" value={row.soFar} onChange={(soFar) => set({ soFar })} />
          </div>
        )}
        {(showsAll ?? row.role) && <Role row={row} set={set} />}
        <Conditions row={row} parents={parents} set={set} />
      </div>
    );
  };

  return (
    <section>
      <h2>What can you change?</h2>
      {children}
      {rows.map(fieldsOf)}
      <RuleFields form={form} onChange={onChange} />
      <div class="row links">
        {origin !== "table" && (
          <button type="button" class="link" onClick={() => setRows([...rows, BLANK_PARAMETER])}>
            Add a parameter
          </button>
        )}
        {showsAll ? (
          <>
            <button
              type="button"
              class="link"
              onClick={() => onChange({ ...form, rules: [...form.rules, { parts: [], total: "100" }] })}
            >
              Add a mixture
            </button>
            <button
              type="button"
              class="link"
              onClick={() => onChange({ ...form, rules: [...form.rules, { formula: "" }] })}
            >
              Add a formula
            </button>
          </>
        ) : (
          <button type="button" class="link" onClick={() => onChange({ ...form, showsAll: true })}>
            Mixtures, formulas, guesses and more…
          </button>
        )}
      </div>
    </section>
  );
}
