import assert from "node:assert/strict";
import { test } from "node:test";
import { checkSpace, Optimizer } from "nninf";
import { assertRefused } from "./support.js";

const library = (descriptors, values = descriptors.map((_, i) => i)) => ({
  parameters: [{ name: "item", type: "choice", values, descriptors }],
});

test("embeddings lead to the best of a library", () => {
  const place = (i) => ((i * 389) % 1000) / 1000;
  const embed = (i) => Float32Array.from({ length: 40 }, (_, k) => Math.cos(k + (place(i) * k) / 10));
  const optimizer = new Optimizer(library(Array.from({ length: 1000 }, (_, i) => embed(i))));
  for (let i = 0; i < 16; i++) {
    const trial = optimizer.ask();
    optimizer.tell(trial, (place(trial.params.item) - 0.63) ** 2);
  }
  assert.ok(Math.abs(place(optimizer.best.params.item) - 0.63) < 0.0025); // one random search in 13
  assert.deepEqual(new Optimizer(optimizer.space).space, Optimizer.load(optimizer.save()).space);
});

test("a missing number is null or NaN, and a bad one is refused", () => {
  assert.deepEqual(checkSpace(library([[1], [null], [NaN]])).parameters[0].descriptors, [
    [1],
    [null],
    [null],
  ]);
  assertRefused(() => checkSpace(library([[1], [2, 3]])), /row 2/);
  assertRefused(() => checkSpace(library([[1], ["2"]])), /row 2/);
  assertRefused(() => checkSpace(library([[1], [Infinity]])), /must be finite/);
  assertRefused(() => checkSpace(library([[1]], ["a", "b"])), /one for each value/);
});
