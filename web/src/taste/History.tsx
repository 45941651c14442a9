// Everything that the visitor has said so far, the latest first.
import type { JSX } from "preact";
import { engine } from "../engine/client";
import { Picture } from "../picture/Picture";
import { download } from "../ui/download";
import { counted, fixed } from "../ui/format";
import { report } from "../ui/notices";
import type { Rated } from "./ratings";
import type { TasteView } from "./taste";

export function Picks({ view, onRestart }: { view: TasteView; onRestart: () => void }): JSX.Element {
  const { choices, ratings } = view;
  const picks = choices.map(({ scenes, picked }, index) => (
    <li key={index}>
      <Picture scene={scenes[picked]} />
    </li>
  ));
  return (
    <section class="history picks">
      <div class="row spread">
        <h2>{choices.length > 0 ? counted(choices.length, "pick") : "No picks yet"}</h2>
        <button class="link" disabled={choices.length + ratings.length === 0} onClick={onRestart}>
          Start again
        </button>
      </div>
      <ol class="gallery">{picks.reverse()}</ol>
    </section>
  );
}

export function Ratings({ ratings }: { ratings: Rated[] }): JSX.Element {
  const save = (): void =>
    void engine.taste.ratingsText().then((text) => download("ratings.jsonl", text), report);
  const rated = ratings.map(({ scene, rating, expected }, index) => (
    <li key={index}>
      <Picture scene={scene} />
      <p>
        <b>{rating}</b> {expected !== undefined && <span>expected {fixed(expected, 1)}</span>}
      </p>
    </li>
  ));
  return (
    <section class="history ratings">
      <div class="row spread">
        <h2>{counted(ratings.length, "earlier rating")}</h2>
        <button class="link" onClick={save}>
          Download the ratings
        </button>
      </div>
      <p class="aside">You gave these marks out of 5. It still learns from which you rated above which.</p>
      <ol class="gallery">{rated.reverse()}</ol>
    </section>
  );
}
