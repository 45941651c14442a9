import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer, readCsv } from "nninf";
import { assertRefused, POINT, SPACE } from "./support.js";

const [HEAT, MINUTES, SOLVENT] = SPACE.parameters;
const DEGAS = { name: "degas", type: "boolean" };
const spaceOf = (...parameters) => ({ ...SPACE, parameters });
const spelled = (trials) => trials.map(({ params }) => JSON.stringify(Object.values(params))).sort();

test("values come back as declared, and an inactive parameter is absent", () => {
  const features = { name: "features", type: "choice", values: ["sqrt", 1, true], when: { degas: [true] } };
  const optimizer = new Optimizer(spaceOf(DEGAS, features));
  const expected = ["[false]", '[true,"sqrt"]', "[true,1]", "[true,true]"];
  assert.deepEqual(spelled(optimizer.ask(9)), expected);
  assert.deepEqual(spelled(Optimizer.load(optimizer.save()).trials), expected);
  for (const blank of [null, undefined]) {
    assert.deepEqual(optimizer.add({ degas: false, features: blank }, 1).params, { degas: false });
    assertRefused(() => optimizer.add({ degas: true, features: blank }, 1), /features.* is missing/);
  }
});

test("forbidden combinations and too many ingredients are never suggested", () => {
  const optimizer = new Optimizer({
    parameters: ["a", "b", "c"].map((name) => ({ name, type: "integer", low: 0, high: 1 })),
    constraints: [{ at_most: 1, nonzero: ["a", "b", "c"] }, { forbid: { a: [0], b: [1] } }],
  });
  assert.deepEqual(spelled(optimizer.ask(9)), ["[0,0,0]", "[0,0,1]", "[1,0,0]"]);
});

test("fixed values hold with and without candidates", () => {
  const optimizer = new Optimizer(SPACE);
  const heats = (trials) => trials.map(({ params }) => params.heat);
  assert.equal(optimizer.ask({ fixed: { heat: 33.3 } }).params.heat, 33.3);
  const candidates = [10, 20].map((minutes) => ({ minutes, solvent: "water" }));
  for (const heat of [40, 50]) {
    assert.deepEqual(heats(optimizer.ask(3, { candidates, fixed: { heat } })), [heat, heat]);
  }
  const whole = [70, 80].map((heat) => ({ ...POINT, heat }));
  assert.deepEqual(heats(optimizer.ask(2, { candidates: whole, fixed: { heat: 80 } })), [80]);
});

test("a fixed value is never passed over in silence", () => {
  const optimizer = new Optimizer(SPACE);
  for (const [fixed, message] of [
    [{ haet: 50 }, /haet/],
    [{ heat: undefined }, /fixed.heat is undefined/],
    [{ heat: null }, /fixed.heat is null/],
    [{ heat: NaN }, /heat is NaN/],
    [new Map([["heat", 50]]), /fixed is \[object Map]/],
  ]) {
    assertRefused(() => optimizer.ask({ fixed }), message);
  }
  assert.deepEqual(optimizer.trials, []);
});

test("a changed space keeps every trial, and the best is inside it", () => {
  const optimizer = new Optimizer(SPACE);
  optimizer.add(POINT, 90);
  optimizer.add({ ...POINT, heat: 80 }, 50);
  const next = spaceOf({ ...HEAT, low: 70, high: 95 }, SOLVENT, DEGAS);
  const before = optimizer.save();
  assertRefused(() => optimizer.changeSpace(next), /degas.*so far/);
  assert.equal(optimizer.save(), before);

  optimizer.changeSpace(next, { degas: false });
  assert.deepEqual(optimizer.space, new Optimizer(next).space);
  assert.deepEqual(optimizer.trials[0].params, { ...POINT, degas: false });
  assert.equal(optimizer.best.value, 50);
  const reopened = Optimizer.load(optimizer.save());
  const trial = optimizer.ask();
  assert.deepEqual(Object.keys(trial.params), ["heat", "solvent", "degas"]);
  assert.deepEqual(reopened.ask(), trial);
});

test("a table's rows outside the space are kept with a warning, but one alone is refused", () => {
  for (const constraints of [[], [{ name: "cost", op: "<=", value: 9 }]]) {
    const space = {
      ...spaceOf({ ...HEAT, low: 70, high: 95 }, MINUTES, SOLVENT),
      outcome_constraints: constraints,
    };
    const optimizer = new Optimizer(space);
    const table = "heat,minutes,solvent,yield,cost\n20,5,water,9,1\n80,5,oil,8,1\n80,5,water,7,1\n";
    const { experiments } = readCsv(space, table);
    for (const { params } of experiments.slice(0, 2))
      assertRefused(() => optimizer.add(params, 1), /must be/);
    assert.equal(optimizer.addAll(experiments).length, 3);
    assert.match(optimizer.takeWarnings().join("\n"), /heat.*cannot be the best\n.*oil.*cannot be the best/);
    assert.equal(optimizer.best.value, 7);
  }
});
