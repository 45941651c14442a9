// The entry for `require`, which cannot wait for a top-level await. It shares its state with node.ts.
import { readFileSync } from "node:fs";
import { initSync } from "./runtime.js";

initSync(readFileSync(new URL("./nninf.wasm", import.meta.url)));

export * from "./index.js";
