import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { SPACE } from "./support.js";

const canRequire = Boolean(process.features.require_module);
const skip = !canRequire && "this Node cannot require an ES module";

function runCommonJs(program, ...flags) {
  const input = `const space = ${JSON.stringify(SPACE)}; ${program}`;
  return spawnSync(process.execPath, [...flags, "--input-type=commonjs"], { input, encoding: "utf8" });
}

test("require gives a package that is ready at once, and the same one as import", { skip }, () => {
  const { stdout, stderr } = runCommonJs(`
    const { Optimizer } = require("nninf");
    const optimizer = new Optimizer(space);
    optimizer.tell(optimizer.ask(), 3);
    import("nninf").then((imported) => console.log(imported.Optimizer === Optimizer, optimizer.best.value));`);
  assert.equal(stdout, "true 3\n", stderr);
});

test("require after import leaves the optimizers alive", { skip }, () => {
  const { stdout, stderr } = runCommonJs(`
    import("nninf").then(({ Optimizer }) => {
      const optimizer = new Optimizer(space);
      optimizer.tell(optimizer.ask(), 3);
      console.log(require("nninf").Optimizer === Optimizer, optimizer.best.value);
    });`);
  assert.equal(stdout, "true 3\n", stderr);
});

test("a require that cannot load ES modules is told what to do", () => {
  const flags = canRequire ? ["--no-experimental-require-module"] : [];
  const { status, stderr } = runCommonJs(`require("nninf");`, ...flags);
  assert.equal(status, 1);
  assert.match(stderr, /Error: nninf is an ES module.*await import\("nninf"\)/);
});
