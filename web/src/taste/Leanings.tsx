import type { JSX } from "preact";
import { TRAIT_NAMES, TRAITS } from "../picture/scene";
import type { Opinion } from "./opinion";
import type { Choice } from "./taste";
import { likingOf } from "./verdict";

/** The curves share a scale of at least this, so that a slight leaning looks slight. */
const LEAST_SCALE = 4;

/** The outline of a curve that stands on the bottom of the unit square. */
function outline(curve: number[], scale: number): string {
  const corners = curve.map((liking, index) => `${index / (curve.length - 1)},${1 - liking / scale}`);
  return `0,1 ${corners.join(" ")} 1,1`;
}

/** The seven traits, each with the model's curve and the visitor's picks. */
export function Leanings({ opinion, choices }: { opinion?: Opinion; choices: Choice[] }): JSX.Element {
  const { leanings = [], likings = [] } = opinion ?? {};
  const scale = Math.max(LEAST_SCALE, ...leanings.flatMap(({ curve }) => curve));
  return (
    <section class="leanings">
      <h2>All it sees is seven numbers</h2>
      <ul>
        {TRAIT_NAMES.map((trait) => {
          const leaning = leanings.find((each) => each.trait === trait);
          const liking = likings.find((each) => each.trait === trait);
          const finding = liking ? `you like ${likingOf(liking)}` : "no clear liking";
          return (
            <li key={trait} class={liking && "matters"}>
              <span>{TRAITS[trait][0]}</span>
              <svg role="img" aria-label={`${trait}: ${finding}`}>
                <svg viewBox="0 0 1 1" preserveAspectRatio="none">
                  {leaning && <polygon points={outline(leaning.curve, scale)} />}
                </svg>
                <line x2="100%" y1="100%" y2="100%" />
                {choices.map(({ scenes, picked }, index) => (
                  <circle key={index} cx={`${100 * scenes[picked][trait]}%`} cy="100%" r="2.5" />
                ))}
              </svg>
              <span>{TRAITS[trait][1]}</span>
            </li>
          );
        })}
      </ul>
      <p class="aside">The dots are your picks. The higher the curve, the more it thinks you like that.</p>
    </section>
  );
}
