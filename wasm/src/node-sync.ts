// The entry for `require`, which cannot wait for a top-level await. It shares its state with node.ts.
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { spawnThread } from "./node-worker.js";
import { downloadWith, initSync } from "./runtime.js";
import { spawnWith } from "./thinker.js";

spawnWith(spawnThread);
downloadWith(readFile);
initSync(readFileSync(new URL("./nninf.wasm", import.meta.url)));

export * from "./index.js";
