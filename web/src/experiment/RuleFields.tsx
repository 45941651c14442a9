import type { JSX } from "preact";
import { replaced, without } from "../ui/lists";
import { Check, RemoveButton, TextField } from "./fields";
import type { Form, MixtureRow, RuleRow } from "./form";
import { showRule } from "./wording";

function Mixture({
  names,
  row,
  onChange,
}: {
  names: string[];
  row: MixtureRow;
  onChange: (row: MixtureRow) => void;
}): JSX.Element {
  const tick = (name: string, checked: boolean): void =>
    onChange({ ...row, parts: names.filter((each) => (each === name ? checked : row.parts.includes(each))) });
  return (
    <div class="mixture">
      <div class="chips">
        {names.map((name) => (
          <Check key={name} checked={row.parts.includes(name)} onChange={(checked) => tick(name, checked)}>
            {name}
          </Check>
        ))}
      </div>
      <TextField label="These sum to" value={row.total} onChange={(total) => onChange({ ...row, total })} />
    </div>
  );
}

/** The part of the form that ties parameters together. */
export function RuleFields({ form, onChange }: { form: Form; onChange: (form: Form) => void }): JSX.Element {
  const { rules, parameters } = form;
  const numbers = parameters.flatMap(
    ({ name, type }) => (/real|integer|ordinal/.test(type) && name.trim()) || [],
  );
  const fieldsOf = (rule: RuleRow, set: (rule: RuleRow) => void): JSX.Element => {
    if ("parts" in rule) return <Mixture names={numbers} row={rule} onChange={set} />;
    if (!("formula" in rule)) return <p>{showRule(rule)}</p>;
    return (
      <TextField
        label="Formula that must hold"
        placeholder="loading * hours <= 20"
        value={rule.formula}
        onChange={(formula) => set({ formula })}
      />
    );
  };
  return (
    <>
      {rules.map((rule, index) => (
        <div key={index} class="rule" role="group" aria-label={`Rule ${index + 1}`}>
          {fieldsOf(rule, (changed) => onChange({ ...form, rules: replaced(rules, index, changed) }))}
          <RemoveButton
            what={`rule ${index + 1}`}
            onClick={() => onChange({ ...form, rules: without(rules, index) })}
          />
        </div>
      ))}
    </>
  );
}
