// What the model makes of the picture on show.
import type { JSX } from "preact";
import { clamp } from "../picture/noise";
import { paintPoster, Picture } from "../picture/Picture";
import { download } from "../ui/download";
import { fixed, signed } from "../ui/format";
import { report } from "../ui/notices";
import type { Opinion, Rated } from "./taste";

const percent = (rating: number): number => 100 * clamp((rating - 1) / 4);

export function Guess({ guess, last }: Pick<Opinion, "guess"> & { last?: Rated }): JSX.Element {
  const waiting = last
    ? "A few more ratings, and it starts to guess."
    : "Rate a few, and it starts to guess.";
  const hindsight =
    last?.expected === undefined
      ? "The band shows how unsure it is."
      : `Last time it expected ${fixed(last.expected, 1)}, and you gave ${last.rating}.`;
  return (
    <section>
      <h2>
        It expects you to say <b class="figure">{guess ? fixed(guess.mean, 1) : "?"}</b>
      </h2>
      <div class="gauge" aria-hidden="true">
        <i
          class="band"
          style={
            guess && {
              left: `${percent(guess.mean - guess.sigma)}%`,
              right: `${100 - percent(guess.mean + guess.sigma)}%`,
            }
          }
        />
        {guess && <i class="dot" style={{ left: `${percent(guess.mean)}%` }} />}
        {[1, 2, 3, 4, 5].map((rating) => (
          <span key={rating} style={{ left: `${percent(rating)}%` }}>
            {rating}
          </span>
        ))}
      </div>
      <p class="aside" aria-live="polite">
        {guess ? hindsight : waiting}
      </p>
    </section>
  );
}

export function Reasons({ reasons }: Pick<Opinion, "reasons">): JSX.Element {
  return (
    <section>
      <h2>Swayed most by these ratings</h2>
      <ol class="reasons" aria-hidden={reasons.length === 0}>
        {[0, 1, 2].map((place) => {
          const reason = reasons.at(place);
          return (
            <li key={place}>
              {reason ? <Picture scene={reason.scene} /> : <div class="picture blank" />}
              <p>
                {reason && (
                  <>
                    <span>gave {reason.rating}</span>{" "}
                    <b class={reason.influence < 0 ? "lowers" : "raises"}>{signed(reason.influence, 2)}</b>
                  </>
                )}
              </p>
            </li>
          );
        })}
      </ol>
    </section>
  );
}

export function Best({ best }: Pick<Opinion, "best">): JSX.Element {
  const save = (): void => {
    if (best) paintPoster(best.scene).then((poster) => download("my-landscape.png", poster), report);
  };
  return (
    <section class="best">
      <div class="row spread">
        <h2>Your best so far</h2>
        <button class="link" disabled={!best} onClick={save}>
          Download
        </button>
      </div>
      {best ? <Picture scene={best.scene} /> : <div class="picture blank" />}
    </section>
  );
}
