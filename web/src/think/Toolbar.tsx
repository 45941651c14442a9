import type { JSX } from "preact";
import { counted } from "../ui/format";
import { flatLandscape, randomLandscape, TOP } from "./landscape";
import { forget, landscape, MOST_OBSERVATIONS, observations, playUntil, reshape, settings } from "./state";

const SCORES = Array.from({ length: TOP + 1 }, (_, score) => score);

function Player({ count }: { count: number }): JSX.Element {
  const playing = playUntil.value > count + 1;
  const full = count >= MOST_OBSERVATIONS;
  const { inputs } = settings.value;
  return (
    <div class="row">
      <button
        class="primary play"
        aria-disabled={full}
        onClick={() => (playUntil.value = playing ? 0 : MOST_OBSERVATIONS)}
      >
        {playing ? "Pause" : "Play"}
      </button>
      <button aria-disabled={full} onClick={() => (playUntil.value = count + 1)}>
        Step
      </button>
      <button class="quiet" onClick={() => reshape(randomLandscape(inputs, Date.now()))}>
        New hills
      </button>
      <button class="quiet" onClick={() => reshape(flatLandscape(inputs))}>
        Flatten
      </button>
    </div>
  );
}

/** The ways to answer the next query. */
export function Toolbar({ onAnswer }: { onAnswer: (value: number) => void }): JSX.Element {
  const count = observations.value.length;
  return (
    <div class="row spread">
      {landscape.value ? (
        <Player count={count} />
      ) : (
        <div class="scores" role="group" aria-label="Your answer to the next query">
          {SCORES.map((score) => (
            <button key={score} aria-disabled={count >= MOST_OBSERVATIONS} onClick={() => onAnswer(score)}>
              {score}
            </button>
          ))}
        </div>
      )}
      <p class="row aside">
        <span>{counted(count, "observation")}</span>
        <button class="link" aria-disabled={count === 0} onClick={forget}>
          Clear
        </button>
      </p>
    </div>
  );
}
