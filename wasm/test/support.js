import assert from "node:assert/strict";
import { NninfError } from "nninf";

export const SPACE = {
  objectives: [{ name: "yield", goal: "maximize" }],
  parameters: [
    { name: "heat", type: "real", low: 20, high: 120 },
    { name: "minutes", type: "integer", low: 5, high: 90, step: 5 },
    { name: "solvent", type: "choice", values: ["water", "éthanol 🍷"] },
  ],
};

export const POINT = { heat: 60, minutes: 20, solvent: "water" };

/** Heat matters most, and is best at 85. */
export const react = ({ heat, minutes }) => 90 - (heat - 85) ** 2 / 50 - minutes / 100;

export function run(optimizer, count) {
  for (let i = 0; i < count; i++) {
    const trial = optimizer.ask();
    optimizer.tell(trial, react(trial.params));
  }
  return optimizer;
}

export function assertRefused(action, pattern, kind = "invalidInput") {
  assert.throws(action, (error) => {
    assert.ok(error instanceof NninfError, error);
    assert.match(error.message, pattern);
    assert.equal(error.kind, kind);
    return true;
  });
}
