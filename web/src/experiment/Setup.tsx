// The ways to begin a study, and those begun earlier.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { notice } from "../ui/notices";
import { tabSignal } from "../ui/tabSignal";
import { outline, type TableSource } from "./drafting";
import { EXAMPLE, toSpace } from "./form";
import { FromTable } from "./FromTable";
import { OutcomeFields } from "./OutcomeFields";
import { ParameterFields } from "./ParameterFields";
import { sampleTable } from "./sample";
import { Shelf } from "./Shelf";
import { TableInput } from "./TableInput";
import { submitting, useBusy } from "./useBusy";

const form = tabSignal("form", EXAMPLE);

const show = (id: string): void => void (location.hash = `experiment/${id}`);

function FromNothing(): JSX.Element {
  const [, run] = useBusy();
  const start = async (): Promise<void> => show(await engine.studies.create(toSpace(form.value)));
  return (
    <form class="stack" onSubmit={submitting(() => run(start))}>
      <p class="lede">No results yet? Edit this example, or start it as it is.</p>
      <OutcomeFields form={form.value} onChange={(changed) => (form.value = changed)} />
      <ParameterFields form={form.value} onChange={(changed) => (form.value = changed)} />
      <div class="row">
        <button class="primary">Start the study</button>
      </div>
    </form>
  );
}

export function Setup(): JSX.Element {
  const [source, setSource] = useState<TableSource>();
  const [busy, run] = useBusy();

  const open = async (file: File): Promise<void> => {
    notice.value = undefined;
    const id = await engine.studies.createFrom(file);
    if (id) return show(id);
    const table = await outline(file);
    if (table.columns.length < 2 && table.sheets.length < 2)
      throw new Error(
        `No header was found in ${file.name}. A table needs a row that names two or more columns.`,
      );
    setSource(table);
  };
  const openSample = async (): Promise<void> =>
    setSource({ ...(await outline(sampleTable())), isSample: true });

  if (source) {
    return (
      <FromTable
        key={source.sheet}
        source={source}
        onSheet={(sheet) => run(async () => setSource(await outline(source.file, sheet)))}
        onCancel={() => setSource(undefined)}
      />
    );
  }
  return (
    <div class="setup">
      <section>
        <h1>Plan your next experiments</h1>
        <p class="lede">Show nninf what you have tried. It says what matters, and what to try next.</p>
      </section>
      <Shelf />
      <div class="stack">
        <section class="dropzone">
          <h2>Start from your spreadsheet</h2>
          <TableInput
            name="new"
            example={"temperature\tsolvent\tyield\n60\t\twater\t41.5\n85\t\tethanol\t67.0"}
            action="Use these cells"
            busy={busy}
            onFile={(file) => run(() => open(file))}
          >
            <button class="primary" onClick={() => run(openSample)}>
              Try a sample
            </button>
          </TableInput>
          <p class="aside">A space file or a study file opens here too.</p>
        </section>
        <FromNothing />
      </div>
    </div>
  );
}
