// Every rating so far: as pictures, and as the numbers that the optimiser sees.
import type { JSX } from "preact";
import { Picture } from "../picture/Picture";
import { TRAIT_NAMES, TRAITS } from "../picture/scene";
import { counted, fixed } from "../ui/format";
import type { TasteView } from "./taste";

export function Gallery({ view, onRestart }: { view: TasteView; onRestart: () => void }): JSX.Element {
  const { gallery } = view;
  return (
    <section class="history">
      <div class="row spread">
        <h2>{gallery.length > 0 ? counted(gallery.length, "rating") : "No ratings yet"}</h2>
        <button class="link" disabled={gallery.length === 0} onClick={onRestart}>
          Start again
        </button>
      </div>
      {gallery.length === 0 && (
        <p class="aside">Tap a number or press its key. Each rating steers the next picture.</p>
      )}
      <ol class="gallery">
        {gallery.toReversed().map(({ id, scene, rating, expected }) => (
          <li key={id}>
            <Picture scene={scene} />
            <p>
              <b>{rating}</b> {expected !== undefined && <span>expected {fixed(expected, 1)}</span>}
            </p>
          </li>
        ))}
      </ol>
    </section>
  );
}

export function Traits({ view: { scene, gallery } }: { view: TasteView }): JSX.Element {
  return (
    <section class="history">
      <h2>All it sees is seven numbers</h2>
      <ul class="traits">
        {TRAIT_NAMES.map((trait) => (
          <li key={trait}>
            <span>{TRAITS[trait][0]}</span>
            <svg role="img" aria-label={`${trait} is ${fixed(scene[trait], 2)}`}>
              <line x2="100%" y1="50%" y2="50%" />
              {gallery.map(({ id, scene, rating }) => (
                <circle key={id} cx={`${100 * scene[trait]}%`} cy="50%" r={1 + rating ** 2 / 5} />
              ))}
              <rect x={`${100 * scene[trait]}%`} y="1" width="2" height="18" rx="1" />
            </svg>
            <span>{TRAITS[trait][1]}</span>
          </li>
        ))}
      </ul>
      <p class="aside">The bar is this picture. Larger dots are pictures that you liked more.</p>
    </section>
  );
}
