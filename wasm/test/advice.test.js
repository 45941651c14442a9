import assert from "node:assert/strict";
import { test } from "node:test";
import { draftSpace, minimize, NninfError, Optimizer } from "nninf";

test("a sheet of factors leads to a recommendation", () => {
  const sheet =
    "name,low,high,role,goal,formula\nheat,0,1,batch\nhours,0,1\ncost,,3,,limit,1 + heat * hours\n";
  const optimizer = new Optimizer(draftSpace(sheet, { maximize: ["yield"] }).space);
  for (let plate = 0; plate < 4; plate++) {
    const trials = optimizer.ask(6);
    assert.equal(new Set(trials.map(({ params }) => params.heat)).size, 1);
    for (const trial of trials)
      optimizer.tell(trial, trial.params.hours - 4 * (trial.params.heat - 0.4) ** 2);
  }
  const { params, expected, intervals, window, atBounds, keepsConstraints } = optimizer.recommend();
  assert.ok(Math.abs(params.heat - 0.4) < 0.05 && window.heat[0] < params.heat && keepsConstraints);
  assert.ok(
    intervals.yield[0] < expected.yield && Math.abs(expected.cost - 1 - params.heat * params.hours) < 1e-9,
  );
  assert.deepEqual(atBounds, ["hours"]);
  assert.equal(optimizer.recommend({ fixed: { heat: 0.9 } }).params.heat, 0.9);
  assert.ok(optimizer.chanceOfGain(0.3, { experiments: 24 }) < 0.05);
  assert.throws(() => optimizer.chanceOfGain(-1), NninfError);
});

test("minimize stops on a gain", async () => {
  const { nfev, fun } = await minimize(([x]) => (x - 0.3) ** 2, [[0, 1]], { gain: 0.01 });
  assert.ok(nfev < 25 && fun < 1e-3);
});
