import type { Parameter } from "nninf";
import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { Select } from "../ui/controls";
import type { LabelCode } from "./core";
import { isBlock } from "./space";
import { codeOf, showSetting } from "./wording";

interface TextProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  placeholder?: string;
  readOnly?: boolean;
}

export function TextField({ label, onChange, ...input }: TextProps): JSX.Element {
  return (
    <label class="field">
      {label}
      <input {...input} onInput={({ currentTarget }) => onChange(currentTarget.value)} />
    </label>
  );
}

const MOST_LINES = 4;

/** Values with commas between, or one to a line. */
export function ListField({ label, value, onChange }: TextProps): JSX.Element {
  const id = useId();
  const lines = value.split("\n").length;
  return (
    <div class="field list">
      <label for={id}>{label}</label>
      <textarea
        id={id}
        rows={Math.min(lines, MOST_LINES)}
        wrap={lines > 1 ? "off" : "soft"}
        value={value}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
    </div>
  );
}

interface CheckProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  title?: string;
  children: ComponentChildren;
}

export function Check({ checked, onChange, title, children }: CheckProps): JSX.Element {
  return (
    <label class="check" title={title}>
      <input type="checkbox" checked={checked} onChange={() => onChange(!checked)} /> {children}
    </label>
  );
}

export function RemoveButton({ what, onClick }: { what: string; onClick: () => void }): JSX.Element {
  return (
    <button type="button" class="quiet remove" aria-label={`Remove ${what}`} title="Remove" onClick={onClick}>
      ×
    </button>
  );
}

interface SettingProps extends Omit<TextProps, "label"> {
  parameter: Parameter;
  codes: LabelCode[];
}

/** One value of a parameter. With a placeholder, it may be left blank. */
export function SettingField({ parameter, codes, ...field }: SettingProps): JSX.Element | null {
  const { name, type } = parameter;
  if (type === "array") return null;
  if (isBlock(parameter) || (type !== "choice" && type !== "boolean"))
    return <TextField label={name} {...field} />;
  const options = (type === "choice" ? parameter.values : [true, false]).map((value): [string, string] => {
    const code = codeOf(codes, name, value);
    return [String(value), code ? `${code} ${value}` : showSetting(codes, name, value)];
  });
  if (field.placeholder) options.unshift(["", field.placeholder]);
  if (!options.some(([value]) => value === field.value)) options.unshift([field.value, field.value]);
  return <Select label={name} options={options} value={field.value} onChange={field.onChange} />;
}
