// The recommendation. It takes a search of its own, so it waits to be asked for.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import type { Bench } from "./bench";
import { Working } from "./Best";
import type { RecipeCard } from "./core";
import { heldSettings, holding } from "./holding";
import { useAnswer } from "./useAnswer";
import { useBusy } from "./useBusy";

function Card({ id, change, card, isStale }: Bench & { card: RecipeCard; isStale: boolean }): JSX.Element {
  const [busy, run] = useBusy();
  const amendment = {
    edits: [{ params: card.params }],
    remarks: ["The recommended settings are now to run."],
  };
  return (
    <>
      <table class="recipe">
        <thead>
          <tr>
            {card.settings[0].slice(0, 3).map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {card.settings.slice(1).map(([name, value, window, remark]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>{value}</td>
              <td>{[window, remark].filter(Boolean).join("; ")}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="aside lines">{card.summary}</p>
      {card.confirmation && (
        <button
          class="link"
          disabled={busy || isStale}
          onClick={() => run(() => change(() => engine.studies.amend(id, amendment)))}
        >
          Add a run to confirm them
        </button>
      )}
    </>
  );
}

export function Recipe(bench: Bench): JSX.Element {
  const { id, view } = bench;
  const [isAsked, setAsked] = useState(false);
  const held = view.space.parameters.map((each) => holding(id, each)[0]);
  const answer = useAnswer(
    async () => (isAsked ? engine.studies.recipe(id, heldSettings(id, view.space)) : undefined),
    [isAsked, view.revision, String(held)],
  );
  return (
    <section class="recommended" aria-busy={answer.working}>
      <div class="row spread">
        <h2>The settings to use</h2>
        {isAsked && <Working {...answer} />}
      </div>
      {!isAsked && <button onClick={() => setAsked(true)}>Recommend</button>}
      {answer.value === null && (
        <p class="aside">It needs five results of each kind, and some that differ.</p>
      )}
      {answer.value && <Card {...bench} card={answer.value} isStale={answer.working} />}
    </section>
  );
}
