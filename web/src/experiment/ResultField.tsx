import type { JSX } from "preact";
import { engine } from "../engine/client";
import { messageOf, report, warn } from "../ui/notices";
import { tabSignal } from "../ui/tabSignal";
import type { Bench } from "./bench";
import type { Row } from "./core";
import { showValue } from "./numbers";
import { objection, type Standing, standingOf } from "./results";
import { typing } from "./typing";

/** For each field, the results that its draft may replace: the one it was typed over, and those it has sent. */
const typedOver = tabSignal<Partial<Record<string, Standing[]>>>("typedOver", {});

interface ResultProps extends Bench {
  trial: Row;
  outcome: string;
  /** How far apart the outcome's results lie, which says how many digits to show. */
  span: number;
  /** Takes several cells at once. */
  onCells: (clipboard: string) => void;
}

/** Records its number, or that it is blank, on Enter or on leaving. Enter also moves to the next result. */
export function ResultField({ id, view, change, trial, outcome, span, onCells }: ResultProps): JSX.Element {
  const name = `${id}/${trial.id}/${outcome}`;
  const standing = standingOf(trial, outcome);
  const [typed, setTyped] = typing(name);
  const [refusal, setRefusal] = typing(`${name}/refusal`);
  const setSeen = (seen: Standing[]): void => void (typedOver.value = { ...typedOver.peek(), [name]: seen });

  const edit = (text: string): void => {
    if (typed === undefined) setSeen([standing]);
    setTyped(text);
    setRefusal(undefined);
  };
  const drop = (): void => {
    setTyped(undefined);
    setRefusal(undefined);
  };
  const send = async (text: string): Promise<void> => {
    const { value, warnings } = await engine.studies.typedResult(id, outcome, text);
    if (value === null && text.trim())
      throw new Error(`“${text}” is no result. Type a number or “failed”, or leave it blank.`);
    if ((value ?? "pending") === standing) return setTyped(undefined, text);
    const seen = typedOver.peek()[name] ?? ["pending"];
    const conflict = objection(trial, outcome, value, seen);
    if (conflict) {
      drop();
      return warn(`${conflict} To record it after all, type it again.`);
    }
    setSeen([...seen, value ?? "pending"]);
    if (await change(() => engine.studies.record(id, trial.id, outcome, value, seen, warnings)))
      setTyped(undefined, text);
  };
  const commit = (): void => {
    const [latest] = typing(name); // the last keys may have come since this was drawn
    if (latest === undefined) return;
    send(latest).catch((error: unknown) => {
      setRefusal(messageOf(error));
      report(`Experiment ${trial.number}: ${messageOf(error)}`);
    });
  };
  const navigate = ({ key, currentTarget: field }: JSX.TargetedKeyboardEvent<HTMLInputElement>): void => {
    if (key === "Escape") drop();
    if (key !== "Enter") return;
    const fields = [...(field.closest("tbody")?.querySelectorAll("input") ?? [])];
    const next = fields.at(fields.indexOf(field) + 1);
    if (!next) return commit();
    next.focus();
    next.select();
  };
  const paste = (event: ClipboardEvent): void => {
    const clipboard = event.clipboardData?.getData("text/plain") ?? "";
    if (!/\t|\n[^]/.test(clipboard)) return;
    event.preventDefault();
    drop();
    onCells(clipboard);
  };

  const isNumber = typeof standing === "number";
  return (
    <>
      <input
        aria-label={`${outcome} of experiment ${trial.number}`}
        aria-invalid={refusal !== undefined}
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
      {refusal && (
        <p class="refused" title={refusal}>
          not recorded
        </p>
      )}
    </>
  );
}
