import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer } from "nninf";
import { assertRefused, run, SPACE } from "./support.js";

const TASTED = { ...SPACE, objectives: [{ name: "liking", goal: "maximize", compared: true }] };

test("choices are kept and explained", () => {
  const optimizer = new Optimizer(TASTED);
  const [first, second, third] = optimizer.ask(3);
  optimizer.prefer(first, [second, third.id]);
  optimizer.prefer(second.id, third);
  const reopened = Optimizer.load(optimizer.save());
  assert.deepEqual(reopened.comparisons, [
    { winner: 0, losers: [1, 2] },
    { winner: 1, losers: [2] },
  ]);
  assert.equal(reopened.best.id, 0);
  const [{ trial, losers, influence }] = reopened.explain(first.params);
  assert.deepEqual([trial.id, losers.map(({ id }) => id), influence > 0], [0, [1, 2], true]);
  assertRefused(() => reopened.tell(reopened.ask(), 1), /is compared/);
  assertRefused(() => reopened.prefer(0, []), /loser: there are 0/);
});

test("the trust region holds the next trial", () => {
  const optimizer = new Optimizer(SPACE);
  assert.equal(optimizer.trustRegion(), null);
  run(optimizer, 12);
  const asks = Array.from({ length: 4 }, () => [optimizer.trustRegion(), optimizer.ask().params.heat]);
  const local = asks.filter(([region]) => region);
  assert.ok(local.length > 0);
  for (const [{ heat }, asked] of local) assert.ok(heat[0] <= asked && asked <= heat[1]);
});
