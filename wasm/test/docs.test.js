import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

test("the examples of docs/javascript.md run, and print what their comments say", () => {
  const page = readFileSync(new URL("../../docs/javascript.md", import.meta.url), "utf8");
  const program = Array.from(page.matchAll(/^```js\n(.*?)^```/gms), ([, code]) => code).join("\n");
  const promised = Array.from(program.matchAll(/\/\/ prints (.*)/g), ([, line]) => line);
  const printed = execFileSync(process.execPath, ["--input-type=module"], {
    input: program,
    encoding: "utf8",
  });
  assert.ok(promised.length >= 4);
  assert.deepEqual(printed.trimEnd().split("\n"), promised);
});
