import assert from "node:assert/strict";
import { test } from "node:test";
import { minimize, Optimizer } from "nninf";
import { assertRefused, POINT, run, SPACE } from "./support.js";

test("ask and tell find the optimum, and the model describes the function", () => {
  const optimizer = run(new Optimizer(SPACE, { seed: 1 }), 25);
  const { best } = optimizer;
  assert.ok(Math.abs(best.params.heat - 85) < 5);

  const { mean, sigma } = optimizer.predict([best.params, POINT]);
  assert.ok(Math.abs(mean[0] - best.value) < 1 && mean[1] < mean[0], `the means are ${mean}`);
  assert.ok(optimizer.predict([POINT], { noise: true }).sigma[0] > sigma[1]);
  const next = Optimizer.load(optimizer.save()).ask();
  const [asked, far] = optimizer.acquisition([next.params, { ...POINT, heat: 20 }]);
  assert.ok(asked > far, `the next point scores ${asked}, and a poor one ${far}`);
  assert.equal(optimizer.importance()[0].name, "heat");
  assert.equal(optimizer.leaveOneOut().length, 25);

  const sizes = optimizer.explain(POINT).map(({ influence }) => Math.abs(influence));
  assert.ok(sizes[0] > 0 && sizes.every((size, rank) => rank === 0 || size <= sizes[rank - 1]));
});

test("an interval holds the prediction, widens with noise, and keeps within the range", () => {
  const optimizer = new Optimizer({
    objectives: [{ name: "yield", range: [0, 100] }],
    parameters: [{ name: "x", type: "real", low: 0, high: 1 }],
  });
  [5, 95, 40, 100, 0, 70].forEach((value, i) => optimizer.add({ x: i / 20 }, value, 10));
  const points = [{ x: 0.1 }, { x: 1 }];
  const { mean } = optimizer.predict(points);
  const { low, high } = optimizer.intervals(points);
  for (const i of [0, 1]) assert.ok(0 <= low[i] && low[i] < mean[i] && mean[i] < high[i] && high[i] <= 100);

  // Those results are so wild that an interval may fill the range, and have no room to widen.
  const smooth = new Optimizer(optimizer.space);
  [40, 44, 47, 52, 55, 60].forEach((value, i) => smooth.add({ x: i / 20 }, value, 2));
  const [exact, noisy] = [false, true].map((noise) => smooth.intervals(points, { noise }));
  assert.ok(noisy.high[0] - noisy.low[0] > exact.high[0] - exact.low[0]);
});

test("a trial says why it was asked for", () => {
  const optimizer = new Optimizer(SPACE);
  assert.equal(optimizer.ask().reason, "opening design");
  assert.ok(!("reason" in optimizer.add(POINT, 1)));
});

test("a typo is a suspect", () => {
  const optimizer = new Optimizer(SPACE);
  for (let i = 0; i < 20; i++) optimizer.add({ ...POINT, heat: 20 + 5 * i }, i === 7 ? 570 : 50 + i);
  const [{ id, value, mean, sigma }] = optimizer.suspects();
  assert.deepEqual([id, value], [7, 570]);
  assert.ok(Math.abs(mean - 57) < 15 && sigma > 0, `it predicts ${mean} ± ${sigma}`);
});

test("a slip is left out of the trusted front, and a target is judged as measured", () => {
  const optimizer = new Optimizer(
    { parameters: [{ name: "x", type: "real", low: 0, high: 1 }] },
    { goal: "maximize" },
  );
  for (let i = 0; i < 20; i++) optimizer.add({ x: i / 19 }, (i === 4 ? 10 : 1) * (20.5 + i));
  assert.deepEqual([optimizer.best.id, optimizer.trustedPareto[0].id], [4, 19]);
  assert.deepEqual([optimizer.hasReached(245), optimizer.hasReached(246)], [true, false]);
  assert.equal(optimizer.hasReached(30, { fixed: { x: 0 } }), false);
});

test("no result gives no suspect", () => {
  assert.deepEqual(new Optimizer(SPACE).suspects(), []);
});

test("an objective has a range", () => {
  const within = (range) => new Optimizer({ ...SPACE, objectives: [{ name: "yield", range }] });
  assert.deepEqual(Optimizer.load(within([0, null]).save()).space.objectives[0].range, [0, null]);
  assertRefused(() => within([1, 0]), /range: low is 1, but must be below high/);
});

test("a warning at creation comes once, from minimize too", async () => {
  const options = { method: "random", ablation: "no-sigma" };
  const optimizer = new Optimizer(SPACE, options);
  assert.match(optimizer.takeWarnings().join(), /ablation/);
  assert.deepEqual(optimizer.takeWarnings(), []);

  const [shown, { warn }] = [[], console];
  console.warn = (text) => shown.push(text);
  await minimize(([x]) => x, [[0, 1]], { ...options, budget: 3 }).finally(() => (console.warn = warn));
  assert.equal(shown.length, 1);
  assert.match(shown[0], /ablation/);
});

test("the seed fixes the run", () => {
  const trials = (seed) => run(new Optimizer(SPACE, { seed }), 3).trials;
  assert.deepEqual(trials(1), trials(1));
  assert.notDeepEqual(trials(1), trials(2));
});

test("each outcome gives its state", () => {
  const optimizer = new Optimizer(SPACE);
  const trials = optimizer.ask(6);
  optimizer.tell(trials[0], 1, 0.25);
  optimizer.tell(trials[1].id, NaN);
  optimizer.fail(trials[2]);
  optimizer.cancel(trials[3]);
  optimizer.tell(trials[4], 2);
  optimizer.retract(trials[4]);
  optimizer.add(POINT, Infinity);
  assert.deepEqual(
    optimizer.trials.map(({ state }) => state),
    ["complete", "failed", "failed", "cancelled", "retracted", "pending", "failed"],
  );
  const result = { value: 1, stderr: 0.25, values: { yield: 1 }, stderrs: { yield: 0.25 } };
  assert.deepEqual(optimizer.best, { ...trials[0], state: "complete", ...result });
  assert.deepEqual(optimizer.pending, [trials[5]]);
});

test("a failure keeps its cause, through a save and until it is retracted", () => {
  const optimizer = new Optimizer(SPACE);
  const [explained, unexplained] = optimizer.ask(2);
  assertRefused(() => optimizer.fail(explained, 503), /why is 503, but must be a string/);
  optimizer.fail(explained, "the flask\0 cracked at 90 °C");
  optimizer.fail(unexplained);
  assert.deepEqual(Optimizer.load(optimizer.save()).trials, [
    { ...explained, state: "failed", failure: "the flask\uFFFD cracked at 90 °C" },
    { ...unexplained, state: "failed" },
  ]);
  optimizer.retract(explained);
  assert.deepEqual(optimizer.trials[0], { ...explained, state: "retracted" });
});

test("candidates come back exactly, until they run out", () => {
  const optimizer = new Optimizer(SPACE);
  const candidates = [{ heat: 20 + 1 / 3, minutes: 5, solvent: "éthanol 🍷" }];
  assert.deepEqual(optimizer.ask({ candidates }).params, candidates[0]);
  assertRefused(() => optimizer.ask(2, { candidates }), /candidates/, "exhausted");
});

test("options are in camelCase, and reach the library", () => {
  const optimizer = new Optimizer(SPACE, {
    method: "nn-inf",
    goal: "minimize",
    initialSamples: 3,
    paper: { hessianSamples: 7 },
  });
  assert.match(optimizer.save(), /"initial_samples":3.*"hessian_samples":7/);
  assert.equal(optimizer.goal, "minimize");
  assertRefused(() => new Optimizer(SPACE, { sead: 1 }), /sead/);
});

test("bad arguments are refused by name, and change nothing", () => {
  const optimizer = new Optimizer(SPACE);
  const trial = optimizer.ask();
  const before = optimizer.save();
  assertRefused(() => optimizer.tell(trial), /value is undefined/);
  assertRefused(() => optimizer.tell(trial, "3"), /value is "3"/);
  assertRefused(() => optimizer.tell(undefined, 3), /id is undefined/);
  assertRefused(() => optimizer.tell(2 ** 32, 3), /id is 4294967296/);
  assertRefused(() => optimizer.tell(9, 3), /9/);
  assertRefused(() => optimizer.ask(1.5), /count is 1.5/);
  assertRefused(() => optimizer.add({ ...POINT, heat: NaN }, 3), /heat is NaN/);
  assertRefused(() => optimizer.add({ ...POINT, solvent: "oil" }, 3), /oil/);
  assertRefused(() => new Optimizer({ parameters: [{ name: "x", type: "real", low: 2, high: 1 }] }), /low/);
  assert.equal(optimizer.save(), before);
  optimizer.close();
  optimizer.close();
  assertRefused(() => optimizer.ask(), /closed/);
});

test("subscribers hear each change, may call back, and may throw", () => {
  const optimizer = new Optimizer(SPACE);
  const heard = [];
  optimizer.subscribe(() => assert.fail("broken listener"));
  const end = optimizer.subscribe(({ kind, trial }) => {
    heard.push(kind);
    if (kind === "asked") optimizer.tell(trial, 1);
  });
  optimizer.ask();
  end();
  optimizer.ask();
  assert.deepEqual(heard, ["asked", "told", "improved"]);
  assert.match(optimizer.takeWarnings()[0], /broken listener/);
  assert.deepEqual(optimizer.takeWarnings(), []);

  optimizer.subscribe(() => optimizer.close());
  assert.equal(optimizer.ask().id, 2);
  assertRefused(() => optimizer.ask(), /closed/);
});

test("minimize awaits the function, and passes on what it throws", async () => {
  const bounds = [
    [-5, 5],
    [-2, 2],
  ];
  const { x, fun, nfev } = await minimize(async ([a, b]) => (a - 1) ** 2 + b ** 2, bounds, { budget: 25 });
  assert.ok(Math.abs(x[0] - 1) < 0.2 && fun < 0.05);
  assert.equal(nfev, 25);
  await assert.rejects(
    minimize(() => assert.fail("no power"), bounds),
    /no power/,
  );
  await assert.rejects(
    minimize(() => NaN, bounds, { budget: 3 }),
    /all 3 evaluations failed/,
  );
});

test("minimize stops at the first value that reaches the target, and a failure reaches none", async () => {
  const replay = (values) => {
    const points = [];
    return { points, f: (x) => values[points.push(x) - 1] };
  };
  const { points, f } = replay([3, -Infinity, NaN, 0, -1]);
  const early = await minimize(f, [[0, 1]], { budget: 5, target: 0 });
  assert.deepEqual(early, { x: points[3], fun: 0, nfev: 4 });
  assert.equal(points.length, 4);

  const { fun, nfev } = await minimize(replay([3, 1, 2]).f, [[0, 1]], { budget: 3, target: 0 });
  assert.deepEqual({ fun, nfev }, { fun: 1, nfev: 3 });
  for (const target of [null, "0", NaN, -Infinity]) {
    await assert.rejects(minimize(assert.fail, [[0, 1]], { target }), /target is .+, but must be a finite/);
  }
});

test("nothing that JavaScript would turn into a number is recorded as one", async () => {
  const optimizer = new Optimizer(SPACE);
  const trial = optimizer.ask();
  const before = optimizer.save();
  for (const [value, shown] of [
    [null, "null"],
    ["", '""'],
    [false, "false"],
    [[], "an array of length 0"],
    [[3], "an array of length 1"],
    [3n, "3n"],
    [new Date(0), "\\[object Date]"],
    [Object.create(null), "\\[object Object]"],
  ]) {
    const message = new RegExp(`value is ${shown}, but must be a number`);
    assertRefused(() => optimizer.tell(trial, value), message);
    assertRefused(() => optimizer.add(POINT, value), message);
    await assert.rejects(
      minimize(() => value, [[0, 1]]),
      message,
    );
    assertRefused(() => optimizer.add({ ...POINT, heat: value }, 1), /heat/);
    assertRefused(() => new Optimizer(SPACE, { pretrain: [{ params: POINT, value }] }), /value|result/);
    // In these, null means "not given".
    if (value === null) continue;
    assertRefused(() => optimizer.addAll([{ params: POINT, value }]), message);
    assertRefused(() => optimizer.tell(trial, 1, value), /stderr/);
    assertRefused(() => optimizer.add(POINT, 1, value), /stderr/);
  }
  assert.equal(optimizer.save(), before);
});
