// What the model has made of the choices, in words and pictures.
import type { JSX } from "preact";
import { Picture } from "../picture/Picture";
import type { Opinion, Reason } from "./opinion";
import type { Choice } from "./taste";
import { verdict } from "./verdict";

export function tally(choices: Choice[]): string {
  const guessed = choices.filter(({ guess }) => guess);
  const right = guessed.filter(({ guess, picked }) => guess?.place === picked);
  return `It has guessed ${right.length} of your ${guessed.length === 1 ? "1 pick" : `${guessed.length} picks`}.`;
}

function headline({ picked, guess }: Choice): string {
  if (!guess) return "That was its first clue";
  if (guess.place === picked) return guess.confident ? "It knew you would pick that" : "It guessed your pick";
  return guess.confident ? "You surprised it" : "It was unsure, and guessed wrong";
}

/** The model's guess comes only after the choice, which it would otherwise sway. */
export function Hindsight({ choices }: { choices: Choice[] }): JSX.Element {
  const last = choices.at(-1);
  if (!last) {
    return (
      <section>
        <h2>It learns what you like</h2>
        <p class="aside">
          Pick a picture, and it paints new ones. Each time it makes a secret guess at your pick, and shows it
          here afterwards. At the end it tells you your taste.
        </p>
      </section>
    );
  }
  return (
    <section class="hindsight">
      <h2 aria-live="polite">{headline(last)}</h2>
      <ol class="strip">
        {last.scenes.map((scene, place) => (
          <li key={place} class={place === last.picked ? "picked" : undefined}>
            <Picture scene={scene} />
            {place === last.picked && <b>your pick</b>}
            {place === last.guess?.place && <b class="guessed">its guess</b>}
          </li>
        ))}
      </ol>
      <p class="aside">{last.guess ? tally(choices) : "From now on it guesses in secret."}</p>
    </section>
  );
}

export function Favourite({ opinion }: { opinion?: Opinion }): JSX.Element {
  const liked = opinion && verdict(opinion.likings);
  return (
    <section class="favourite">
      <h2>Your favourite so far, it thinks</h2>
      {opinion ? <Picture scene={opinion.favourite} /> : <div class="picture blank" />}
      {opinion && <p class="aside">{liked ? `You seem to like ${liked}.` : "It cannot yet say why."}</p>}
    </section>
  );
}

export function Reasons({ reasons }: { reasons: Reason[] }): JSX.Element | null {
  if (reasons.length === 0) return null;
  return (
    <section class="reasons">
      <h2>Mostly because you preferred</h2>
      <ol>
        {reasons.map(({ winner, losers }, rank) => (
          <li key={rank}>
            <Picture scene={winner} />
            <span class="aside">over</span>
            {losers.map((loser, place) => (
              <Picture key={place} scene={loser} />
            ))}
          </li>
        ))}
      </ol>
    </section>
  );
}
