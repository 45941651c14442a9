// The entry under Node, where the package is ready as soon as it is imported.
import { readFile } from "node:fs/promises";
import { spawnThread } from "./node-worker.js";
import { downloadWith, init } from "./runtime.js";
import { spawnWith } from "./thinker.js";

spawnWith(spawnThread);
downloadWith(readFile);
await init(await readFile(new URL("./nninf.wasm", import.meta.url)));

export * from "./index.js";
