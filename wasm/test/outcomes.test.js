import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer, readCsv } from "nninf";
import { assertRefused } from "./support.js";

const TRADE_OFF = {
  objectives: [
    { name: "yield", goal: "maximize" },
    { name: "cost", goal: "minimize" },
  ],
  outcome_constraints: [{ name: "impurity", op: "<=", value: 0.5 }],
  parameters: ["x", "y"].map((name) => ({ name, type: "real", low: 0, high: 1 })),
};
const CONSTRAINED = { ...TRADE_OFF, objectives: TRADE_OFF.objectives.slice(0, 1) };
const POINT = { x: 0.25, y: 0.5 };

/** The front is y = 0.7, from x = 0 to 0.5. */
const react = ({ x, y }) => ({ yield: x - 4 * (y - 0.7) ** 2, cost: x * x, impurity: x });

test("it finds the feasible front, and answers about each outcome", () => {
  const optimizer = new Optimizer(TRADE_OFF);
  for (let i = 0; i < 30; i++) {
    const trial = optimizer.ask();
    optimizer.tell(trial, react(trial.params));
  }
  const { pareto, trials } = optimizer;
  assert.ok(pareto.every(({ value, values }) => value === null && values.impurity <= 0.5));
  assert.ok(pareto.filter(({ params }) => Math.abs(params.y - 0.7) < 0.03).length >= 10); // by chance, 1
  assert.equal(optimizer.nearestToFeasible, null);

  for (const [outcome, truth] of Object.entries(react(POINT))) {
    const { low, high } = optimizer.intervals([POINT], { outcome });
    for (const [each] of [optimizer.predict([POINT], { outcome }).mean, low, high])
      assert.ok(Math.abs(each - truth) < 0.05, outcome);
    assert.deepEqual(
      optimizer.leaveOneOut({ outcome }).map(({ value }) => value),
      trials.map(({ values }) => values[outcome]),
    );
  }
  assert.equal(optimizer.importance({ outcome: "yield" })[0].name, "y");
  assert.equal(optimizer.importance({ outcome: "cost" })[0].name, "x");
  assert.notDeepEqual(...["yield", "cost"].map((outcome) => optimizer.explain(POINT, { outcome })));
  const typo = optimizer.add(POINT, { ...react(POINT), cost: 625 });
  assert.deepEqual(
    optimizer.suspects().map(({ id, outcome }) => [id, outcome]),
    [[typo.id, "cost"]],
  );

  assertRefused(() => optimizer.best, /pareto/);
  assertRefused(() => optimizer.goal, /several objectives/);
  assertRefused(() => optimizer.predict([POINT]), /none is named/);
  assertRefused(() => optimizer.importance("cost"), /\{ outcome \}/);
});

test("an outcome may fail or come later", () => {
  const optimizer = new Optimizer(TRADE_OFF);
  const trial = optimizer.ask();
  const heard = [];
  optimizer.subscribe(({ trial }) => heard.push([trial.values, trial.stderrs, trial.failedOutcomes]));
  optimizer.tell(trial, { yield: 1, cost: NaN, impurity: null }, { yield: 0.5, cost: NaN });
  optimizer.tell(trial, new Map([["impurity", 0]]));
  assert.deepEqual(heard, [
    [{ yield: 1 }, { yield: 0.5 }, ["cost"]],
    [{ yield: 1, impurity: 0 }, { yield: 0.5 }, ["cost"]],
  ]);
  assert.deepEqual(optimizer.nearestToFeasible.failedOutcomes, ["cost"]);
  assert.equal(optimizer.add(POINT, { yield: Infinity, cost: NaN }).state, "failed");
  assert.equal(optimizer.add(POINT, NaN).state, "failed");
});

test("with one objective, a bare number beside an object is that objective's", () => {
  const optimizer = new Optimizer(CONSTRAINED);
  const { value, stderr, values } = optimizer.add(POINT, { yield: 2, impurity: 0.9 }, 0.5);
  assert.deepEqual([value, stderr, values], [2, 0.5, { yield: 2, impurity: 0.9 }]);
  assert.equal(optimizer.best, null);
  assert.match(optimizer.takeWarnings().join(), /no trial is feasible yet; trial 0 comes nearest/);
  const [partial] = optimizer.addAll([{ params: POINT, value: NaN, values: { impurity: 0 } }]);
  assert.deepEqual([partial.values, partial.failedOutcomes], [{ impurity: 0 }, ["yield"]]);
});

test("a bad result is refused, and changes nothing", () => {
  const optimizer = new Optimizer(TRADE_OFF);
  const trial = optimizer.ask();
  const before = optimizer.save();
  for (const [message, ...result] of [
    [/yeild/, { yeild: 1 }],
    [/bare number 1.5/, 1.5],
    [/at least one/, {}],
    [/an array of length 3/, [1, 2, 3]],
    [/value of "cost" is "failed"/, { cost: "failed" }],
    [/stderr is 0.1, .* several objectives/, { yield: 1 }, 0.1],
    [/cots/, { yield: 1 }, { cots: 0.1 }],
  ]) {
    assertRefused(() => optimizer.tell(trial, ...result), message);
    assertRefused(() => optimizer.add(POINT, ...result), message);
  }
  assert.equal(optimizer.save(), before);
});

test("studies, tables and copied trials keep every outcome", () => {
  for (const space of [TRADE_OFF, CONSTRAINED]) {
    const optimizer = new Optimizer(space);
    optimizer.add(POINT, { yield: 1, impurity: 0 }, { impurity: 0.5 });
    optimizer.add(POINT, { yield: 3, impurity: NaN });
    optimizer.add(POINT, { yield: NaN, impurity: 1 });
    optimizer.add(POINT, { impurity: NaN });
    optimizer.addAll([{ params: POINT }]);
    assert.deepEqual(new Optimizer(space).addAll(optimizer.trials), optimizer.trials);
    optimizer.add(POINT, NaN);
    const { experiments } = readCsv(space, optimizer.toCsv());
    assert.deepEqual(new Optimizer(space).addAll(experiments), optimizer.trials);
    assert.deepEqual(Optimizer.load(optimizer.save()).trials, optimizer.trials);
  }
});

test("a table of one outcome has only bare values", () => {
  const { experiments } = readCsv({ parameters: TRADE_OFF.parameters }, "x,y,value\n0.25,0.5,2\n");
  assert.deepEqual(experiments, [{ params: POINT, value: 2, stderr: null }]);
});
