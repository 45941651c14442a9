import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer } from "nninf";

const SPACE = { parameters: [{ name: "<x>", type: "real", low: 0, high: 10 }] };

test("the report is of the study as it was at the call, and changes nothing", async () => {
  const optimizer = new Optimizer(SPACE);
  for (let x = 0; x < 8; x++) optimizer.add({ "<x>": x }, (x - 3) ** 2);
  const report = optimizer.report({ gain: 1 });
  optimizer.add({ "<x>": 9 }, 36);
  const text = optimizer.save();
  assert.match(await report, /8 results[^]*&#60;x&#62;/);
  assert.equal(optimizer.save(), text);
});

test("a report with no result or a bad gain is refused, and the optimizer goes on", async () => {
  const optimizer = new Optimizer(SPACE);
  await assert.rejects(optimizer.report(), ({ diagnostic }) => diagnostic.code === "no_result");
  await assert.rejects(optimizer.report({ gain: NaN }), /gain/);
  assert.equal(optimizer.ask().id, 0);
});
