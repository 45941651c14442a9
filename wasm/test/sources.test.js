import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer } from "nninf";

const PARAMETERS = [
  { name: "x", type: "real", low: 0, high: 1, guess: 0.4 },
  { name: "plate", type: "choice", values: ["P1"], role: "block" },
  {
    name: "scale",
    type: "choice",
    values: ["well", "flask"],
    role: "fidelity",
    target: "flask",
    costs: [0.1, 1],
  },
];
const bowl = ({ x }) => (x - 0.3) ** 2;

test("campaigns, a fidelity, a block and a guess are used, and reported", () => {
  const rows = Array.from({ length: 20 }, (_, i) => ({
    params: { x: i / 20 },
    value: 9 * bowl({ x: i / 20 }),
  }));
  const optimizer = new Optimizer({ parameters: PARAMETERS }, { pretrain: { earlier: rows } });
  while (optimizer.spent <= 5) {
    const trial = optimizer.ask({ fixed: { plate: "P2" }, remaining: 6 - optimizer.spent });
    optimizer.tell(trial, bowl(trial.params) - (trial.params.scale === "well"));
  }
  assert.deepEqual(optimizer.trials[0].params, { x: 0.4, plate: "P2", scale: "well" });
  assert.equal(optimizer.best.params.scale, "flask");
  assert.equal(optimizer.cost({ scale: "well" }), 0.1);
  assert.deepEqual(
    Optimizer.load(optimizer.save())
      .sources()
      .map(({ kind, name }) => `${kind} ${name}`),
    ["campaign earlier", "fidelity well", "block P2"],
  );
  const row = optimizer.explain({ x: 0.9 }).find(({ campaign }) => campaign === "earlier").trial;
  assert.equal(row.value, rows[row.id].value);
});
