import { type Trait, wordAt } from "../picture/scene";
import type { Liking } from "./likings";

/** What a visitor may like, from the low end of each trait to the high. */
const LIKINGS: Record<Trait, string[]> = {
  hue: ["warm reds", "violets and blues", "cool greens"],
  light: ["night", "dusk", "daylight"],
  colour: ["muted colour", "soft colour", "vivid colour"],
  peaks: ["rolling hills", "gentle mountains", "jagged peaks"],
  mist: ["clear air", "a light haze", "mist"],
  forest: ["bare slopes", "scattered trees", "thick forest"],
  lake: ["dry land", "a little water", "wide lakes"],
};

/** A longer list says less about the visitor. */
const MOST_NAMED = 3;

export const likingOf = ({ trait, ideal }: Liking): string => wordAt(ideal, LIKINGS[trait]);

/** Such as "night and jagged peaks". It is empty if no trait stands out. */
export function verdict(likings: Liking[]): string {
  return new Intl.ListFormat("en-GB").format(likings.slice(0, MOST_NAMED).map(likingOf));
}
