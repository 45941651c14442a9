// Tables in, and files out.
import type { JSX } from "preact";
import { engine } from "../engine/client";
import { FileButton } from "../ui/controls";
import { download } from "../ui/download";
import { report } from "../ui/notices";
import type { StudyView } from "./study";
import { typing } from "./typing";

interface ImportProps {
  id: string;
  view: StudyView;
  merge: (table: string | File) => Promise<boolean>;
}

export function Import({ id, view: { space, objective }, merge }: ImportProps): JSX.Element {
  const [pasted = "", setPasted] = typing(`${id}/paste`);
  const columns = [...space.parameters.map(({ name }) => name), objective];
  return (
    <section>
      <h2>Bring in a spreadsheet</h2>
      <label for="paste" class="aside">
        Paste its cells here, header row included, or drop a CSV file anywhere on the page.
      </label>
      <textarea
        id="paste"
        rows={3}
        wrap="off"
        placeholder={columns.join(", ")}
        value={pasted}
        onInput={({ currentTarget }) => setPasted(currentTarget.value)}
      />
      <div class="row">
        <button
          disabled={!pasted.trim()}
          onClick={() => void merge(pasted).then((done) => done && setPasted(undefined, pasted))}
        >
          Add these rows
        </button>
        <FileButton label="Choose a CSV file" onFile={(file) => void merge(file)} />
      </div>
    </section>
  );
}

export function Export({ id, view: { space } }: { id: string; view: StudyView }): JSX.Element {
  const files: [label: string, name: string, content: () => Promise<string>][] = [
    // The byte-order mark makes Excel read the table as UTF-8.
    ["Table (CSV)", "results.csv", async () => `\uFEFF${await engine.studies.csv(id)}`],
    ["Study file", "study.jsonl", () => engine.studies.text(id)],
    ["Space file", "space.json", () => Promise.resolve(`${JSON.stringify(space, null, 2)}\n`)],
  ];
  return (
    <section>
      <h2>Download</h2>
      <p class="aside">The study file holds everything, and opens here or on the command line.</p>
      <div class="row">
        {files.map(([label, name, content]) => (
          <button key={name} onClick={() => void content().then((text) => download(name, text), report)}>
            {label}
          </button>
        ))}
      </div>
    </section>
  );
}
