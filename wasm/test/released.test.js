// The code in the manuals of 0.1.0, and the names and studies of each release: see tests/released/README.md.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { format } from "node:util";
import * as nninf from "nninf";

const { minimize, Optimizer, readCsv } = nninf;
const STUDIES = new URL("../../tests/released/studies/", import.meta.url);

const essence = ({ id, params, state, values }) => ({ id, params, state, values });
const missing = (owner, names) => names.split(/\s+/).filter((name) => !(name in owner));

test("the released README's example finds the minimum", async () => {
  const { x, fun } = await minimize(([a]) => (a - 1) ** 2, [[-5, 5]], { budget: 20 });
  assert.ok(Math.abs(x[0] - 1) < 0.03);
  assert.equal(fun, (x[0] - 1) ** 2);
});

test("the released manual's examples give what it says they print", async () => {
  const bowl = ([a, b]) => (a - 1) ** 2 + (b - 0.5) ** 2;
  const result = await minimize(
    bowl,
    [
      [-5, 5],
      [-2, 2],
    ],
    { budget: 30, seed: 0 },
  );
  assert.equal(format(result.x.map((x) => x.toFixed(1)).join(), result.nfev), "1.0,0.5 30");

  const space = {
    objectives: [{ name: "yield", goal: "maximize" }],
    parameters: [
      { name: "temperature", type: "real", low: 20, high: 120 },
      { name: "solvent", type: "choice", values: ["water", "ethanol"] },
    ],
  };
  const react = ({ temperature, solvent }) =>
    (solvent === "ethanol" ? 90 : 75) - (temperature - 85) ** 2 / 50;

  const optimizer = new Optimizer(space, { seed: 0 });
  const records = [];
  const unsubscribe = optimizer.subscribe(
    ({ kind, trial }) => kind === "improved" && records.push(trial.value),
  );
  for (let batch = 0; batch < 6; batch++) {
    for (const trial of optimizer.ask(4)) optimizer.tell(trial, react(trial.params));
  }
  unsubscribe();
  assert.equal(format(optimizer.best.params.solvent, Math.round(records.at(-1))), "ethanol 90");

  const point = { temperature: 80, solvent: "ethanol" };
  const { mean, sigma } = optimizer.predict([point]);
  assert.equal(format(Math.abs(mean[0] - react(point)) < 1, sigma[0] > 0), "true true");
  assert.equal(format(optimizer.importance()[0].name), "temperature");

  const resumed = Optimizer.load(optimizer.save());
  const table = readCsv(space, "Temperature;Solvent;Yield\n60;water;62,5\n");
  resumed.addAll(table.experiments);
  assert.equal(format(resumed.trials.length, resumed.trials.at(-1).value), "25 62.5");
});

test("each released study opens whole, and goes on asking", () => {
  const read = (name) => readFileSync(new URL(name, STUDIES), "utf8");
  const names = readdirSync(STUDIES).filter((name) => name.endsWith(".study"));
  assert.ok(names.length > 0);
  for (const name of names) {
    const released = JSON.parse(read(name.replace(".study", ".trials.json")));
    const optimizer = Optimizer.load(read(name), { keepPending: true });
    const trials = optimizer.trials.map(({ id, params, state, value, stderr }) => ({
      id,
      params,
      state,
      value,
      stderr,
    }));
    assert.deepEqual(trials, released, name);
    optimizer.tell(optimizer.ask(), 0.25);
    assert.equal(Optimizer.load(optimizer.save()).trials[released.length].value, 0.25, name);
  }
});

test("each study of format 2 opens whole, and goes on asking", () => {
  const read = (name) => readFileSync(new URL(`../0.2.0/studies/${name}`, STUDIES), "utf8");
  for (const name of ["changed-space", "comparisons", "conditions", "descriptors", "outcomes"]) {
    const { trials, comparisons } = JSON.parse(read(`${name}.json`));
    const optimizer = Optimizer.load(read(`${name}.study`), { keepPending: true });
    assert.deepEqual(optimizer.trials.map(essence), trials.map(essence), name);
    assert.deepEqual(
      optimizer.comparisons.map(({ winner, losers }) => [winner, losers]),
      comparisons,
      name,
    );
    assert.equal(optimizer.ask().id, trials.length, name);
  }
});

test("each study of format 3 opens whole, and goes on asking unless it needs its network", () => {
  const read = (name) => readFileSync(new URL(`../0.3.0/studies/${name}`, STUDIES), "utf8");
  for (const name of ["campaigns", "fidelity", "formulas", "network", "plates"]) {
    const { trials } = JSON.parse(read(`${name}.json`));
    const optimizer = Optimizer.load(read(`${name}.study`), { keepPending: true });
    assert.deepEqual(optimizer.trials.map(essence), trials.map(essence), name);
    if (name === "network") assert.throws(() => optimizer.ask(), /network/);
    else assert.equal(optimizer.ask().id, trials.length, name);
  }
});

test("no name of 0.3.0 has gone", () => {
  const { exports, methods } = JSON.parse(readFileSync(new URL("../0.3.0/javascript.json", STUDIES), "utf8"));
  assert.deepEqual(missing(nninf, exports), []);
  assert.deepEqual(missing(Optimizer.prototype, methods), []);
});

test("no name of 0.2.0 has gone", () => {
  assert.deepEqual(
    missing(nninf, "NninfError Optimizer checkSpace draftSpace init minimize readCsv tableColumns"),
    [],
  );
  assert.deepEqual(
    missing(
      Optimizer.prototype,
      `ask tell prefer fail cancel retract add addAll changeSpace best pareto nearestToFeasible
    pending trials comparisons space goal predict intervals explain acquisition trustRegion
    leaveOneOut suspects importance subscribe takeWarnings save toCsv close`,
    ),
    [],
  );
});
