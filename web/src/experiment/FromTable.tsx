// A new study from a table: the library drafts its space, and the visitor checks it.
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Select } from "../ui/controls";
import { counted } from "../ui/format";
import { draftFrom, namesOf, outcomeChoices, redrafted, type TableDraft, type TableSource } from "./drafting";
import { Check } from "./fields";
import { BLANK_OUTCOME, type Form, toSpace } from "./form";
import { OutcomeFields } from "./OutcomeFields";
import { ParameterFields } from "./ParameterFields";
import { SAMPLE_OUTCOMES } from "./sample";
import { type Answer, useAnswer } from "./useAnswer";
import { submitting, useBusy } from "./useBusy";
import { capitalised } from "./wording";

async function start(
  { file, sheet, isSample }: TableSource,
  form: Form,
  keepsBlanks: boolean,
): Promise<void> {
  const id = await engine.studies.create(toSpace(form), {
    file,
    sheet,
    isSample,
    keepsCandidates: keepsBlanks,
  });
  location.hash = `experiment/${id}`;
}

function Notes({ value: draft, failure, working }: Answer<TableDraft>): JSX.Element {
  return (
    <section class="notes" aria-busy={working}>
      <h2>What nninf assumed</h2>
      <p class="aside" role="status">
        {working && "Reading the table…"}
        {!working && draft && `From ${counted(draft.rows, "row")}. Your changes to the form overrule this.`}
        {!working &&
          !draft &&
          !failure &&
          "Choose the column that you want to improve, and it drafts the rest."}
      </p>
      {failure && (
        <p class="refusal" role="alert">
          {failure}
        </p>
      )}
      <ul>
        {draft?.notes.slice(0, draft.notes.length - draft.diagnostics.length).map((note) => (
          <li key={note}>{capitalised(note)}</li>
        ))}
      </ul>
      {draft?.diagnostics.map(({ message }) => (
        <p key={message} class="doubt">
          <strong>Check:</strong> {message}.
        </p>
      ))}
    </section>
  );
}

interface FromTableProps {
  source: TableSource;
  onSheet: (sheet: string) => void;
  onCancel: () => void;
}

export function FromTable({ source, onSheet, onCancel }: FromTableProps): JSX.Element {
  const { file, sheets, sheet = "", columns, isSample } = source;
  const outcomes = isSample ? SAMPLE_OUTCOMES : [BLANK_OUTCOME];
  const [form, setForm] = useState<Form>({ outcomes, parameters: [], rules: [] });
  const [chosen, setChosen] = useState(new Map<string, boolean>());
  const [keepsBlanks, setKeepsBlanks] = useState(false);
  const [starting, run] = useBusy();

  const names = namesOf(form.outcomes);
  const answer = useAnswer(
    async () => (names.length > 0 ? draftFrom(source, names, chosen) : undefined),
    [JSON.stringify(names), chosen],
  );
  const { value: draft, working } = answer;
  const previous = useRef<TableDraft>();
  useLayoutEffect(() => {
    if (!draft) return;
    setForm(redrafted(form, draft, previous.current));
    previous.current = draft;
  }, [draft]);
  useLayoutEffect(() => scrollTo(0, 0), []);

  const isSetting = (column: string): boolean =>
    chosen.get(column) ?? draft?.space.parameters.some(({ name }) => name === column) ?? true;
  const isReady = draft !== undefined && !working && !starting;
  return (
    <form
      class="drafting"
      onSubmit={submitting(() => isReady && run(() => start(source, form, keepsBlanks)))}
    >
      <div class="stack">
        <section>
          <h1>Start from {file.name}</h1>
          <p class="lede">
            {isSample
              ? "These results come from a formula, and one has a slip of the decimal point. Check the draft, or start it as it is."
              : "Say which columns are results. Then check what nninf makes of the others."}
          </p>
          {sheets.length > 1 && (
            <Select
              label="Sheet"
              options={sheets.map((name) => [name, name])}
              value={sheet}
              onChange={onSheet}
            />
          )}
        </section>
        <OutcomeFields form={form} columns={outcomeChoices(columns)} onChange={setForm} />
      </div>
      <Notes {...answer} />
      <div class="stack">
        {(draft ?? answer.failure) && (
          <ParameterFields
            form={draft ? form : { ...form, parameters: [] }}
            onChange={setForm}
            origin="table"
          >
            <div class="chips" role="group" aria-label="Columns that are settings">
              {columns
                .filter((column) => !names.includes(column))
                .map((column) => (
                  <Check
                    key={column}
                    checked={isSetting(column)}
                    onChange={(checked) => setChosen(new Map(chosen).set(column, checked))}
                  >
                    {column}
                  </Check>
                ))}
            </div>
            <p class="aside">
              A draft never goes beyond the values in the table. Widen a range to look further.
            </p>
          </ParameterFields>
        )}
        {draft && draft.candidates > 0 && (
          <Check checked={keepsBlanks} onChange={setKeepsBlanks}>
            The {draft.candidates} rows without a result are under way. If not, they are left out, and any
            combination of the settings may be suggested.
          </Check>
        )}
        <div class="row">
          <button class="primary" aria-disabled={!isReady}>
            {starting ? "Starting…" : "Start the study"}
          </button>
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        </div>
      </div>
    </form>
  );
}
