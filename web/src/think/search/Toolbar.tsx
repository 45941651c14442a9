import type { JSX } from "preact";
import { ignoreSecondClick } from "../../ui/doubleClicks";
import { counted } from "../../ui/format";
import { TOP } from "../landscape";
import { count, isOver, playing, run, startAgain, step, stepBack } from "./state";

const SCORES = Array.from({ length: TOP + 1 }, (_, score) => score);

function restart(): void {
  if (count.value === 0 || confirm(`Forget the ${counted(count.value, "answer")}, and start again?`))
    startAgain();
}

/** The ways to answer the next query, and to take answers back. */
export function Toolbar({ onAnswer }: { onAnswer: (value: number) => void }): JSX.Element {
  const over = isOver.value;
  return (
    <div class="row spread">
      {run.value.heights ? (
        <div class="row">
          <button
            class="primary play"
            aria-disabled={over}
            onClick={() => (playing.value = !playing.value && !over)}
          >
            {playing.value ? "Pause" : "Play"}
          </button>
          <button aria-disabled={over} onClick={step}>
            Step
          </button>
        </div>
      ) : (
        <div class="scores" role="group" aria-label="Your answer to the next query">
          {SCORES.map((score) => (
            <button
              key={score}
              aria-disabled={over}
              onClick={(click) => {
                ignoreSecondClick(click);
                onAnswer(score);
              }}
            >
              {score}
            </button>
          ))}
        </div>
      )}
      <p class="row aside">
        <span>{counted(count.value, "answer")}</span>
        <button class="link" aria-disabled={count.value === 0} onClick={stepBack}>
          Undo
        </button>
        <button class="link" onClick={restart}>
          Start again
        </button>
      </p>
    </div>
  );
}
