import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer } from "nninf";
import { assertRefused, POINT, SPACE } from "./support.js";

test("equal candidates are not written as JSON again", () => {
  const optimizer = new Optimizer(SPACE);
  const make = () => [30, 40, 50].map((heat) => ({ ...POINT, heat }));
  const { stringify } = JSON;
  let writes = 0;
  JSON.stringify = (...args) => (writes++, stringify(...args));
  try {
    for (let i = 0; i < 3; i++) optimizer.ask({ candidates: make() });
  } finally {
    JSON.stringify = stringify;
  }
  assert.equal(writes, 1);
});

test("a list changed in place is noticed", () => {
  const optimizer = new Optimizer(SPACE);
  const candidates = [{ ...POINT }];
  optimizer.ask({ candidates });
  candidates[0].heat = 70;
  assert.equal(optimizer.ask({ candidates }).params.heat, 70);
  candidates.push({ ...POINT, heat: 80 });
  assert.equal(optimizer.ask({ candidates }).params.heat, 80);
  candidates[1].colour = "red";
  assertRefused(() => optimizer.ask({ candidates }), /colour/);
  candidates[1].heat = NaN;
  for (let i = 0; i < 2; i++) assertRefused(() => optimizer.ask({ candidates }), /heat is NaN/);
});

test("an array changed in place is noticed", () => {
  for (const image of [[0.1, 0.5], Float64Array.of(0.1, 0.5)]) {
    const optimizer = new Optimizer({
      parameters: [{ name: "image", type: "array", shape: [2], low: 0, high: 1 }],
    });
    const candidates = [{ image }];
    optimizer.ask({ candidates });
    image[0] = 0.2;
    assert.deepEqual(optimizer.ask({ candidates }).params.image, [0.2, 0.5]);
  }
});
