// Tables in, and files out.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Dialog } from "../ui/Dialog";
import { download } from "../ui/download";
import type { Bench } from "./bench";
import { heldSettings } from "./holding";
import { useReview } from "./Review";
import { TableInput } from "./TableInput";
import { useBusy } from "./useBusy";

export function Import(bench: Bench): JSX.Element {
  const { id, view } = bench;
  const [propose, review] = useReview(bench);
  const [workbook, setWorkbook] = useState<{ file: File; sheets: string[] }>();
  const [busy, run] = useBusy();

  const read = async (file: File, sheet?: string, onDone?: () => void): Promise<void> => {
    const matches = await engine.studies.matchTable(id, file, sheet);
    setWorkbook(undefined);
    await propose({ ...matches, onDone, what: "the import" });
  };
  const open = async (file: File, onDone?: () => void): Promise<void> => {
    const { sheets } = await engine.studies.outline(file);
    if (sheets.length > 1) setWorkbook({ file, sheets });
    else await read(file, undefined, onDone);
  };
  return (
    <section>
      <h2>Bring in a spreadsheet</h2>
      <TableInput
        name={id}
        example={[...view.space.parameters.map(({ name }) => name), ...view.outcomes].join(", ")}
        action="Add these rows"
        busy={busy}
        onFile={(file, clear) => run(() => open(file, clear))}
      />
      {workbook && (
        <Dialog title="Which sheet?" onClose={() => setWorkbook(undefined)}>
          <div class="row">
            {workbook.sheets.map((sheet) => (
              <button key={sheet} onClick={() => run(() => read(workbook.file, sheet))}>
                {sheet}
              </button>
            ))}
            <button class="quiet" onClick={() => setWorkbook(undefined)}>
              Cancel
            </button>
          </div>
        </Dialog>
      )}
      {review}
    </section>
  );
}

export function Export({ id, view: { space, outcomes, trials } }: Bench): JSX.Element {
  const [busy, run] = useBusy();
  const offer = (label: string, name: string, content: () => Promise<string>): JSX.Element => (
    <button aria-disabled={busy} onClick={() => run(async () => download(name, await content()))}>
      {label}
    </button>
  );
  // The byte-order mark makes Excel read the table as UTF-8.
  const table = async (): Promise<string> => `\uFEFF${await engine.studies.csv(id)}`;
  const hasTable = outcomes.length > 0;
  const hasReport = hasTable && trials.some(({ state }) => state === "complete");
  return (
    <section>
      <h2>Download</h2>
      <p class="aside">
        {hasTable &&
          "Fill the table in with Excel and bring it back: its rows find their experiments by number. "}
        The study file holds all but your numbers and notes, and opens here or on the command line.
      </p>
      <div class="row">
        {hasTable && offer("Table (CSV)", "results.csv", table)}
        {hasReport &&
          offer("Report", "report.html", () => engine.studies.report(id, heldSettings(id, space)))}
        {offer("Study file", "study.jsonl", () => engine.studies.text(id))}
        {offer("Space file", "space.json", () => Promise.resolve(`${JSON.stringify(space, null, 2)}\n`))}
        <span class="aside while-waiting" role="status" hidden={!busy}>
          {busy && "Writing…"}
        </span>
      </div>
    </section>
  );
}
