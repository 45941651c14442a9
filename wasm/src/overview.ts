// Parts of the report as data, for the demo. They are not in the package. modules/report has the contracts.
import type { Optimizer } from "./optimizer.js";
import type { Params } from "./types.js";

/** The model's median and its 95% interval, and the three to the digits that mean anything. */
export interface Estimate {
  mean: number;
  low: number;
  high: number;
  figures: [mean: string, low: string, high: string];
}

export interface Suspect {
  id: number;
  outcome: string;
  value: number;
  expected: string;
}

export interface EffectCurve {
  name: string;
  share: number;
  through?: number;
  curve: (Estimate & { setting: Params[string] })[];
}

export interface RecipeCard {
  params: Params;
  summary: string;
  /** A heading, and then each setting's name, value, window and a remark. */
  settings: string[][];
  confirmation: string;
}

export type LabelCode = [parameter: string, code: string, label: string];

export class Overview {
  constructor(private readonly optimizer: Optimizer) {}

  /** At those trials' settings. With `noise`, of one measurement. */
  estimates(outcome: string, trials: number[], noise: boolean): Estimate[] {
    return trials.length > 0 ? this.#call("estimates", outcome, JSON.stringify(trials), Number(noise)) : [];
  }

  suspects(): Suspect[] {
    return this.#call("suspects");
  }

  /** Whether the model judges the first objective, and not its measurements. */
  isNoisy(): boolean {
    return this.#call("is_noisy");
  }

  effects(outcome: string, most: number): EffectCurve[] {
    return this.#call("effects", outcome, most);
  }

  recipe(fixed: Params): RecipeCard | null {
    return this.#call("recipe", JSON.stringify(fixed));
  }

  /** A heading, and then each source's name, outcome, results and verdict; or nothing. */
  sources(): string[][] {
    return this.#call("sources");
  }

  campaigns(): string[] {
    return this.#call("campaigns");
  }

  labelCodes(): LabelCode[] {
    return this.#call("label_codes");
  }

  #call<Reply>(name: string, ...args: (string | number)[]): Reply {
    return this.optimizer.callPrivate(`overview_${name}`, ...args);
  }
}
