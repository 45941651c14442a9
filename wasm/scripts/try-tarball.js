// Installs the `npm pack` tarball in a new project outside the checkout, and optimises with it: under Node,
// through the type checker, and in a Vite page and its worker, both built and on the development server.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { build, createServer, preview } from "vite";
import { LAUNCH } from "../../web/test/chromium.js";

const TRY_NOTICES = fileURLToPath(new URL("../../scripts/try-notices", import.meta.url));
const SOLVE = `(await minimize(([x, y]) => (x - 1) ** 2 + y ** 2, [[-5, 5], [-5, 5]], { budget: 25 })).fun`;
const LOAD = `import { init, minimize, Optimizer } from "nninf"; import wasm from "nninf/nninf.wasm?url";`;
const AWAITED = `(await new Optimizer({ parameters: [{ name: "x", type: "real", low: 0, high: 1 }] }).askAsync(3)).length`;

const FILES = {
  "package.json": `{ "private": true, "type": "module" }`,
  "node.js": `import { minimize } from "nninf"; console.log(${SOLVE});`,
  "report.js": `import { Optimizer } from "nninf";
    const optimizer = new Optimizer({ parameters: [{ name: "x", type: "real", low: 0, high: 1 }] });
    optimizer.add({ x: 0.5 }, 3);
    console.log(await optimizer.report());`,
  "node.cjs": `const { minimize } = require("nninf"); (async () => console.log(${SOLVE}))();`,
  "typed.cts": `import nninf = require("nninf"); export const solve: typeof nninf.minimize = nninf.minimize;`,
  "typed.ts": `import { Optimizer } from "nninf";
    const optimizer = new Optimizer<{ x: number }>({ parameters: [{ name: "x", type: "real", low: 0, high: 1 }] });
    export const x: number = optimizer.ask(2)[0].params.x;
    // @ts-expect-error: a result is a number
    optimizer.tell(0, "high");`,
  "index.html": `<!doctype html><script type="module" src="./page.js"></script>`,
  "page.js": `${LOAD} import script from "nninf/worker.js?worker&url";
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    globalThis.results = Promise.all([
      init(wasm).then(async () => ${SOLVE}),
      new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))),
      init(wasm, { worker: script }).then(async () => ${AWAITED}),
    ]);`,
  "worker.js": `${LOAD} init(wasm).then(async () => postMessage(${SOLVE}));`,
};

const root = mkdtempSync(join(tmpdir(), "nninf-tarball-"));
const run = (program, ...args) => execFileSync(program, args, { cwd: root, encoding: "utf8" }).trim();

function expectSolved(where, value) {
  assert.ok(value < 0.05, `${where}: the minimum of 0 was not found: ${value}`);
  console.log(`${where}: reached ${value.toExponential(1)}`);
}

async function visit(browser, where, server) {
  try {
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    const [inPage, inWorker, awaited] = await (await page.waitForFunction("globalThis.results")).jsonValue();
    expectSolved(`${where}, page`, inPage);
    expectSolved(`${where}, worker`, inWorker);
    assert.equal(awaited, 3);
  } finally {
    await server.close();
  }
}

const browser = await chromium.launch(LAUNCH);
try {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(root, name), text);
  const tarball = run("npm", "pack", "--silent", fileURLToPath(new URL("..", import.meta.url)));
  run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
  expectSolved("Node", parseFloat(run(process.execPath, "node.js")));
  assert.match(run(process.execPath, "report.js"), /1 result/);
  if (process.features.require_module) expectSolved("require", parseFloat(run(process.execPath, "node.cjs")));
  else assert.throws(() => run(process.execPath, "node.cjs"), /nninf is an ES module/);
  console.log(run(TRY_NOTICES, "node_modules/nninf/dist/THIRD_PARTY_NOTICES.txt", "wasm"));

  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  run(process.execPath, tsc, "--noEmit", "--strict", "--module", "nodenext", "typed.ts", "typed.cts");

  const loopback = { host: "127.0.0.1", port: 0 };
  const config = { root, logLevel: "warn", server: loopback, preview: loopback };
  await build(config);
  await visit(browser, "Vite build", await preview(config));
  await visit(browser, "Vite development server", await (await createServer(config)).listen());
} finally {
  await browser.close();
  rmSync(root, { recursive: true, force: true });
}
