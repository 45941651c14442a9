/** The seven numbers that make a picture, each from 0 to 1, with the words for the two ends. */
export const TRAITS = {
  hue: ["ember", "jade"],
  light: ["night", "day"],
  colour: ["muted", "vivid"],
  peaks: ["rolling", "jagged"],
  mist: ["clear", "misty"],
  forest: ["bare", "wooded"],
  lake: ["dry", "flooded"],
} as const;

export type Trait = keyof typeof TRAITS;
export type Scene = Record<Trait, number>;

export const TRAIT_NAMES = Object.keys(TRAITS) as Trait[];

/** Finer than the eye can tell, and coarse enough for a short link to hold a scene exactly. */
export const TRAIT_STEP = 0.01;

export const isSame = (a: Scene, b: Scene): boolean => TRAIT_NAMES.every((trait) => a[trait] === b[trait]);

/** The one of `words` that stands for `value`, when they share the range from 0 to 1 evenly. */
export const wordAt = (value: number, words: readonly string[]): string =>
  words[Math.min(Math.floor(value * words.length), words.length - 1)];

/** Width over height. Drawing code works in units of the height. */
export const ASPECT = 1.5;

/** The picture in words, for those who cannot see it. */
export function describe(scene: Scene): string {
  const pick = (trait: Trait, ...words: string[]): string => wordAt(scene[trait], words);
  return [
    pick("mist", "Clear,", "Hazy,", "Misty,"),
    pick("forest", "bare", "thinly wooded", "wooded"),
    pick("peaks", "hills", "mountains", "jagged peaks"),
    pick("lake", "by a strip of water", "by a lake", "over a wide lake"),
    pick("light", "at night,", "at dusk,", "by day,"),
    pick("colour", "in muted", "in soft", "in vivid"),
    pick("hue", "red", "rose", "violet", "blue", "teal", "green"),
  ].join(" ");
}
