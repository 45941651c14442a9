import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Keepsake } from "./Keepsake";
import { Leanings } from "./Leanings";
import type { Opinion } from "./opinion";
import type { Choice } from "./taste";
import { Hindsight, Reasons } from "./Thoughts";
import { verdict } from "./verdict";

interface EndingProps {
  opinion: Opinion;
  choices: Choice[];
  undo: JSX.Element;
  history: JSX.Element;
  onExtend: () => void;
}

export function Ending({ opinion, choices, undo, history, onExtend }: EndingProps): JSX.Element {
  const liked = verdict(opinion.likings);
  const heading = useRef<HTMLHeadingElement>(null);
  // The button that had the focus is gone.
  useEffect(() => heading.current?.focus(), []);

  return (
    <div class="columns taste">
      <section class="easel">
        <h1 ref={heading} tabIndex={-1}>
          {liked ? (
            <>
              You like <em>{liked}</em>.
            </>
          ) : (
            "Your taste is hard to pin down."
          )}
        </h1>
        <p class="lede">
          {!liked && "Your picks show no one liking for sure; more of them may. "}
          Of all the pictures you have seen, it thinks this is your favourite.
        </p>
        <Keepsake scene={opinion.favourite}>
          <button onClick={onExtend}>Keep choosing</button>
          {undo}
        </Keepsake>
      </section>
      <div class="margin">
        <Leanings opinion={opinion} choices={choices} />
        <Reasons reasons={opinion.reasons} />
        <Hindsight choices={choices} />
      </div>
      <div class="stack">{history}</div>
    </div>
  );
}
