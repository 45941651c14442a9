import type { Trial } from "nninf";
import type { JSX } from "preact";
import { engine } from "../engine/client";
import { report, warn } from "../ui/notices";
import { tabSignal } from "../ui/tabSignal";
import type { Bench } from "./bench";
import { parseResult, showValue } from "./numbers";
import { cellsOf } from "./pasting";
import { objection, type Reading, type Standing, standingOf } from "./results";
import { typing } from "./typing";

/** For each field, the results that its draft may replace: the one it was typed over, and those it has sent. */
const typedOver = tabSignal<Partial<Record<string, Standing[]>>>("typedOver", {});

interface ResultProps extends Bench {
  trial: Trial;
  outcome: string;
  /** How far apart the outcome's results lie, which says how many digits to show. */
  span: number;
  /** Takes several cells at once. */
  onCells: (cells: string[][]) => void;
}

/** Records its number on Enter or on leaving. Enter also moves to the next result. */
export function ResultField({ id, view, change, trial, outcome, span, onCells }: ResultProps): JSX.Element {
  const name = `${id}/${trial.id}/${outcome}`;
  const standing = standingOf(trial, outcome);
  const [typed, setTyped] = typing(name);
  const setSeen = (seen: Standing[]): void => void (typedOver.value = { ...typedOver.peek(), [name]: seen });

  const edit = (text: string): void => {
    if (typed === undefined) setSeen([standing]);
    setTyped(text);
  };
  const send = (value: Reading["value"]): void => {
    const seen = typedOver.peek()[name] ?? ["pending"];
    const refusal = objection(trial, outcome, value, seen);
    if (refusal) {
      setTyped(undefined);
      warn(`${refusal} To record it after all, type it again.`);
      return;
    }
    setSeen([...seen, value]);
    void change(() => engine.studies.record(id, trial.id, outcome, value, seen)).then(
      (done) => done && setTyped(undefined, typed),
    );
  };
  const commit = (): void => {
    if (typed === undefined) return;
    try {
      const value = typed.trim() ? parseResult(`The ${outcome} of experiment ${trial.id}`, typed) : undefined;
      if (value === undefined || value === standing) setTyped(undefined);
      else send(value);
    } catch (error) {
      report(error);
    }
  };
  const navigate = ({ key, currentTarget: field }: JSX.TargetedKeyboardEvent<HTMLInputElement>): void => {
    if (key === "Escape") setTyped(undefined);
    if (key !== "Enter") return;
    const fields = [...(field.closest("tbody")?.querySelectorAll("input") ?? [])];
    const next = fields.at(fields.indexOf(field) + 1);
    if (!next) return commit();
    next.focus();
    next.select();
  };
  const paste = (event: ClipboardEvent): void => {
    const cells = cellsOf(event.clipboardData?.getData("text/plain") ?? "");
    if (cells.flat().length < 2) return;
    event.preventDefault();
    setTyped(undefined);
    onCells(cells);
  };

  const isNumber = typeof standing === "number";
  return (
    <input
      aria-label={`${outcome} of experiment ${trial.id}`}
      class={typed === undefined ? (isNumber ? "told" : standing) : "unsaved"}
      value={typed ?? (isNumber ? showValue(standing, span) : "")}
      title={isNumber ? String(standing) : undefined}
      placeholder={standing === "failed" ? "failed" : view.outcomes.length === 1 ? "result" : undefined}
      enterkeyhint="next"
      onInput={({ currentTarget }) => edit(currentTarget.value)}
      onBlur={commit}
      onKeyDown={navigate}
      onPaste={paste}
    />
  );
}
