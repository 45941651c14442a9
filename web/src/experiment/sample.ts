// A made-up reaction, for a visitor who has no table at hand. Every number comes from the formulas here.
import type { Params } from "nninf";
import { BLANK_OUTCOME, type OutcomeRow } from "./form";

const SOLVENTS: Partial<Record<string, { strength: number; price: number }>> = {
  water: { strength: 0.62, price: 0.5 },
  ethanol: { strength: 1, price: 2 },
  toluene: { strength: 0.8, price: 3 },
};
const RUNS = 24;
/** This run's yield has its decimal point in the wrong place, for the model to find. */
const SLIP = 5;

export const SAMPLE_OUTCOMES: OutcomeRow[] = [
  { ...BLANK_OUTCOME, name: "yield" },
  { ...BLANK_OUTCOME, name: "cost", aim: "minimize" },
  { ...BLANK_OUTCOME, name: "impurity", aim: "<=", value: "3" },
];

/** A setting that the visitor has dropped from the study stays at a middling value. */
export function react(params: Params): Record<string, number> {
  const { temperature = 80, minutes = 60, catalyst = 2, solvent = "ethanol" } = params;
  const [heat, time, dose] = [temperature, minutes, catalyst].map((setting) => Math.max(0, Number(setting)));
  const { strength, price } = SOLVENTS[String(solvent)] ?? { strength: 0.5, price: 2 };
  const conversion = 1 - Math.exp(-(0.6 + time / 60) * Math.sqrt(dose));
  return {
    yield: Number((98 * strength * conversion * Math.exp(-(((heat - 92) / 55) ** 2))).toFixed(1)),
    cost: Number((price + 2.5 * dose + (heat * time) / 4000).toFixed(2)),
    impurity: Number((0.3 + (heat / 95) ** 3 * (1 + time / 70)).toFixed(2)),
  };
}

/** As a lab would keep it, with its own run numbers. */
export function sampleTable(): File {
  const rows = Array.from({ length: RUNS }, (_, run) => {
    // The multiples of an irrational number spread evenly, with no pattern between columns.
    const level = (prime: number, count: number): number =>
      Math.floor((((run + 1) * Math.sqrt(prime)) % 1) * count);
    const settings = {
      temperature: 40 + 5 * level(2, 17),
      minutes: 10 + 5 * level(3, 23),
      catalyst: (5 + level(7, 36)) / 10,
      solvent: Object.keys(SOLVENTS)[run % 3],
    };
    const results = react(settings);
    if (run === SLIP) results.yield = Math.round(10 * results.yield) / 100;
    return { run: run + 1, ...settings, ...results };
  });
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];
  return new File([lines.join("\n")], "a made-up reaction");
}
