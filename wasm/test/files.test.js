import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkSpace, draftSpace, Optimizer, readCsv } from "nninf";
import { assertRefused, POINT, run, SPACE } from "./support.js";

test("a loaded study goes on as the original does", () => {
  const original = run(new Optimizer(SPACE, { seed: 4 }), 12);
  const loaded = Optimizer.load(Buffer.from(original.save()));
  assert.equal(run(loaded, 2).save(), run(original, 2).save());
});

test("pending trials are offered again, unless they are still running", () => {
  const optimizer = new Optimizer(SPACE);
  const trial = optimizer.ask();
  assert.deepEqual(Optimizer.load(optimizer.save()).ask(), trial);
  assert.equal(Optimizer.load(optimizer.save(), { keepPending: true }).ask().id, 1);
});

test("an edited study is refused", () => {
  const text = run(new Optimizer(SPACE), 3).save();
  assertRefused(() => Optimizer.load(text.replace('"id":1', '"id":7')), /line/, "storage");
});

test("a table keeps results, failures and pending rows on its way out and back", () => {
  const optimizer = new Optimizer(SPACE);
  optimizer.addAll([0.1, NaN, null].map((value, i) => ({ params: { ...POINT, heat: 30 + i / 3 }, value })));
  const copy = new Optimizer(SPACE);
  copy.addAll(readCsv(SPACE, optimizer.toCsv()).experiments);
  assert.deepEqual(
    copy.trials.map(({ state }) => state),
    ["complete", "failed", "pending"],
  );
  assert.deepEqual(copy.trials, optimizer.trials);
});

test("a table's bytes reach the reader as they were saved", () => {
  const bytes = Buffer.from("\uFEFFHeat;minutes;solvent;yield\r\n60;20;water;1,5\r\n", "utf16le");
  const [{ params, value }] = readCsv(SPACE, bytes).experiments;
  assert.deepEqual({ params, value }, { params: POINT, value: 1.5 });
  assertRefused(() => readCsv(SPACE, "heat,minutes,yield\n60,20,1\n"), /solvent/);
});

test("a table larger than the starting memory survives its growth", () => {
  const rows = `60,20,water,1,${"x".repeat(1000)}\n`.repeat(20_000);
  assert.equal(readCsv(SPACE, `heat,minutes,solvent,yield,note\n${rows}`).experiments.length, 20_000);
});

test("a space may be an object or a file's text", () => {
  assert.deepEqual(checkSpace(JSON.stringify(SPACE)), new Optimizer(SPACE).space);
  assertRefused(() => checkSpace({ ...SPACE, colour: "red" }), /colour/);
});

test("a workbook gives a space and its experiments", () => {
  const book = readFileSync(new URL("../../fuzz/seeds/workbook/screen.xlsx", import.meta.url));
  const { space, notes } = draftSpace(book, { maximize: "yield", ignore: undefined, sheet: "Screen" });
  assert.deepEqual(space.parameters, [
    { name: "solvent", type: "choice", values: ["THF", "DMF"] },
    { name: "temp", type: "real", low: 20.5, high: 80 },
  ]);
  assert.match(notes.join("\n"), /left out "day": dates/);
  assert.deepEqual(
    readCsv(space, book).experiments.map(({ value }) => value),
    [41, 55.5, 12, 19],
  );
  assertRefused(() => readCsv(space, book, { sheet: "Other" }), /no sheet "Other"/);
  assertRefused(() => draftSpace(book, { maximise: "yield" }), /maximise/);
});

test("errors, warnings and doubts come as data", () => {
  const space = { parameters: [{ name: "x", type: "real", low: 0, high: 1 }] };
  const place = ({ code, field, line, column, trial }) => [code, field, line, column, trial];
  assert.throws(
    () => readCsv(space, "x,value\nhot,1\n0.5,good\n"),
    ({ problems }) => problems.map(({ line, column }) => line + column).join() === "2x,3value",
  );
  assert.throws(
    () => checkSpace({ parameters: [{ ...space.parameters[0], low: 2 }] }),
    ({ diagnostic, message }) => diagnostic.field === "parameters[0].low" && diagnostic.message === message,
  );
  assert.equal(readCsv(space, "x,value\n0.5,<1\n").diagnostics[0].code, "cell_interpreted");

  const optimizer = new Optimizer(space);
  optimizer.add({ x: 1.1 }, 3);
  assert.deepEqual(optimizer.takeDiagnostics().map(place), [["out_of_range", "x", undefined, undefined, 0]]);
  assert.deepEqual(optimizer.takeWarnings(), []);

  const table = "x,y,z\n1,5,0.3\n9,2,0.1\n4,3,0.8\n";
  assert.equal(draftSpace(table, { maximize: "y" }).diagnostics[0].column, "z");
  assert.equal(draftSpace(table, { maximize: "y", settings: "z" }).space.parameters[0].name, "z");
});
