import assert from "node:assert/strict";
import { test } from "node:test";
import { minimize, Optimizer } from "nninf";
import { POINT, react, run, SPACE } from "./support.js";

const ENDLESS = 50_000;
const begun = () => run(new Optimizer(SPACE), 10);

test("awaited asks make the same study as plain ones, across a change of space", async () => {
  const [awaited, plain] = [begun(), begun()];
  const steps = [];
  for (let round = 0; round < 4; round++) {
    const onProgress = (...step) => steps.push(step.join("/"));
    for (const trial of await awaited.askAsync(2, { onProgress })) awaited.tell(trial, react(trial.params));
    for (const trial of plain.ask(2)) plain.tell(trial, react(trial.params));
    const parameters = [{ ...SPACE.parameters[0], high: 150 }, ...SPACE.parameters.slice(1)];
    if (round === 1) for (const each of [awaited, plain]) each.changeSpace({ ...SPACE, parameters });
  }
  assert.deepEqual(await awaited.askAsync({ candidates: [POINT] }), plain.ask({ candidates: [POINT] }));
  assert.equal(awaited.save(), plain.save());
  assert.deepEqual(steps.slice(0, 2), ["1/2", "2/2"]);
  await assert.rejects(awaited.askAsync({ candidates: [POINT] }), { name: "NninfError", kind: "exhausted" });
});

test("other calls go on during an ask, and the study then continues as its copy does", async () => {
  const optimizer = begun();
  const trial = optimizer.ask();
  const onProgress = (done) => {
    if (done > 1 || optimizer.trials.length > 11) return;
    optimizer.tell(trial, 50);
    optimizer.add(POINT, 40);
  };
  const asked = (await Promise.all([optimizer.askAsync(3, { onProgress }), optimizer.askAsync(2)])).flat();
  assert.deepEqual(
    asked.map(({ id }) => id),
    [12, 13, 14, 15, 16],
  );
  assert.equal(new Set(asked.map(({ params }) => JSON.stringify(params))).size, 5);
  assert.match(optimizer.save(), /"saw":/);
  const copy = Optimizer.load(optimizer.save(), { keepPending: true });
  assert.deepEqual(await optimizer.askAsync(2), copy.ask(2));
});

test("an aborted ask changes nothing, even while it waits its turn", async () => {
  const optimizer = begun();
  const stop = new AbortController();
  const options = { signal: stop.signal, onProgress: () => stop.abort() };
  const asks = [optimizer.askAsync(ENDLESS, options), optimizer.askAsync(ENDLESS, options)];
  await Promise.all(asks.map((ask) => assert.rejects(ask, { name: "AbortError" })));
  await assert.rejects(optimizer.askAsync(options), { name: "AbortError" });
  assert.equal(optimizer.save(), begun().save());
  assert.deepEqual(await optimizer.askAsync(), begun().ask());
  await assert.rejects(optimizer.askAsync(ENDLESS, { onProgress: () => optimizer.close() }), /is closed/);
});

test("an awaited ask first offers a reopened study's pending trials, once", async () => {
  const first = begun();
  first.ask(2);
  const optimizer = Optimizer.load(first.save());
  const ids = async (count) => (await optimizer.askAsync(count)).map(({ id }) => id);
  assert.deepEqual([await ids(1), await ids(2), await ids(1)], [[10], [11, 12], [13]]);
});

test("a feed mirrors the study, and can be awaited until it closes", async () => {
  const optimizer = begun();
  const [feed, awaited] = [optimizer.follow(), optimizer.follow()];
  const kinds = [];
  const listening = (async () => {
    for await (const { kind } of awaited) kinds.push(kind);
  })();
  optimizer.fail(await optimizer.askAsync());
  const parameters = [...SPACE.parameters, { name: "stirred", type: "boolean" }];
  optimizer.changeSpace({ ...SPACE, parameters }, { stirred: false });
  let { space } = feed;
  for (const change of feed) {
    if (change.trial) feed.trials[change.trial.id] = change.trial;
    space = change.space ?? space;
  }
  assert.deepEqual([space, feed.trials], [optimizer.space, optimizer.trials]);
  optimizer.close();
  await listening;
  assert.deepEqual([...new Set(kinds)], ["asked", "failed", "space_changed", "updated"]);
});

test("with patience, minimize ends at an outage", async (context) => {
  const warn = context.mock.method(console, "warn", () => undefined);
  let calls = 0;
  const { nfev } = await minimize(([x]) => (++calls > 8 ? NaN : x), [[0, 1]], { patience: 3 });
  assert.ok(nfev < 20);
  assert.match(warn.mock.calls.at(-1).arguments[0], /outage/);
});
