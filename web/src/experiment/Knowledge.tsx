// Earlier campaigns, and what the model makes of those, of a cheap proxy and of plates.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { FileButton } from "../ui/controls";
import { counted } from "../ui/format";
import type { Bench } from "./bench";
import { RemoveButton } from "./fields";
import { useBusy } from "./useBusy";

/** A dated table has a block for each day and outcome. */
const MOST_LISTED = 4;

export function Knowledge({ id, view, change, sources }: Bench & { sources: string[][] }): JSX.Element {
  const [busy, run] = useBusy();
  const [showsAll, setShowsAll] = useState(false);
  const shown = sources.filter(
    ([name], index) => showsAll || index < MOST_LISTED || view.campaigns.includes(name),
  );
  return (
    <section class="knowledge" aria-busy={busy}>
      <h2>What you already know</h2>
      <ul>
        {shown.map(([name, outcome, results, finding]) => (
          <li key={`${name}/${outcome}`}>
            <p>
              <b>{name}</b>
              {results &&
                `, ${counted(Number(results), "result")}${view.outcomes.length > 1 ? ` of ${outcome}` : ""}`}
              <br />
              {finding}
            </p>
            {view.campaigns.includes(name) && (
              <RemoveButton
                what={name}
                onClick={() => run(() => change(() => engine.studies.removeCampaign(id, name)))}
              />
            )}
          </li>
        ))}
      </ul>
      {shown.length < sources.length && (
        <button class="link" onClick={() => setShowsAll(true)}>
          Show {sources.length - shown.length} more
        </button>
      )}
      {sources.length === 0 && (
        <p class="aside">
          A related campaign helps, even in other units: a table with the same columns. Guesses, plates and a
          cheap proxy are under “Change ranges and limits”.
        </p>
      )}
      <FileButton
        label="Add an earlier campaign"
        onFile={(file) => run(() => change(() => engine.studies.addCampaign(id, file)))}
      />
    </section>
  );
}
