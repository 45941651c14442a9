// The entry for `require`, which cannot wait for a top-level await. It shares its state with node.ts.
import { readFileSync } from "node:fs";
import { spawnThread } from "./node-worker.js";
import { initSync } from "./runtime.js";
import { spawnWith } from "./thinker.js";

spawnWith(spawnThread);
initSync(readFileSync(new URL("./nninf.wasm", import.meta.url)));

export * from "./index.js";
