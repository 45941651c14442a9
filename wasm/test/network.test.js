import assert from "node:assert/strict";
import { test } from "node:test";
import { Optimizer } from "nninf";

const SPACE = { parameters: [{ name: "x", type: "array", shape: [20], low: 0, high: 1 }] };
const UNITS = [1, 2, 3, 4, 5, 6];
const rowsOf = ({ rows, columns, values }) =>
  Array.from({ length: rows }, (_, i) => [...values.subarray(i * columns, (i + 1) * columns)]);
const sum = (values) => values.reduce((a, b) => a + b);
const drive = (x, unit) => sum(x.map((value, j) => 2 * value * Math.cos(unit * j)));
const units = (x) => UNITS.map((unit) => Math.sin(drive(x, unit)));

const network = {
  features: (inputs) => [{ rows: inputs.rows, columns: 6, values: rowsOf(inputs).flatMap(units) }],
  gradients(inputs, [weights]) {
    const values = rowsOf(inputs).flatMap((x, i) => {
      const byDrive = UNITS.map((unit, k) => weights.values[6 * i + k] * Math.cos(drive(x, unit)));
      return x.map((_, j) => sum(UNITS.map((unit, k) => byDrive[k] * 2 * Math.cos(unit * j))));
    });
    return { ...inputs, values };
  },
};

const coded =
  (code, message = /./) =>
  (error) =>
    error.diagnostic.code === code && message.test(error.message);

function searched(options) {
  const optimizer = new Optimizer(SPACE, options);
  for (let i = 0; i < 25; i++) {
    const trial = optimizer.ask();
    optimizer.tell(trial, sum(units(trial.params.x)));
  }
  return optimizer;
}

test("an external network leads the search near the least value, -6", () => {
  assert.ok(sum([0, 1, 2].map((seed) => searched({ network, seed }).best.value)) / 3 < -5.5);
});

test("a reopened study needs its network, and a bad reply changes nothing", () => {
  const optimizer = Optimizer.load(searched({ network }).save());
  const text = optimizer.save();
  assert.throws(() => optimizer.ask(), coded("no_network"));
  for (const [gradients, message] of [
    [() => assert.fail("no device"), /network.gradients: it failed: .*no device/],
    [(inputs) => ({ ...inputs, values: [1] }), /its rows times its columns/],
    [() => optimizer.trials, /must not call its optimizer/],
  ]) {
    optimizer.useNetwork({ ...network, gradients });
    assert.throws(() => optimizer.ask(), coded("network_failed", message));
  }
  assert.equal(optimizer.save(), text);
  const other = { features: (inputs) => [inputs] };
  assert.throws(() => optimizer.useNetwork(other), coded("study_differs"));
  optimizer.useNetwork(other, { replace: true });
  assert.equal(optimizer.ask().id, 25);
});
