// A scene in an address: #taste/hue=0.31&light=0.05&…
import { type Scene, TRAIT_NAMES } from "../picture/scene";

export function linkTo(scene: Scene): string {
  const fields = TRAIT_NAMES.map((trait) => `${trait}=${scene[trait]}`);
  return new URL(`#taste/${fields.join("&")}`, location.href).href;
}

/** Reads what follows the slash. */
export function sceneFrom(text: string): Scene {
  const fields = new URLSearchParams(text);
  for (const name of fields.keys()) {
    if (!TRAIT_NAMES.some((trait) => trait === name))
      throw new Error(`It names "${name}", but a picture has only ${TRAIT_NAMES.join(", ")}.`);
  }
  const entries = TRAIT_NAMES.map((trait) => {
    const [value, ...others] = fields.getAll(trait);
    const rule = "but must be one number from 0 to 1.";
    if (value === undefined) throw new Error(`Its ${trait} is missing, ${rule}`);
    if (others.length > 0 || !/^\d+(\.\d+)?(e-\d+)?$/.test(value) || Number(value) > 1)
      throw new Error(`Its ${trait} is "${[value, ...others].join('" and "')}", ${rule}`);
    return [trait, Number(value)];
  });
  return Object.fromEntries(entries) as Scene;
}
