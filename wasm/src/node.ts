// The entry under Node, where the package is ready as soon as it is imported.
import { readFile } from "node:fs/promises";
import { init } from "./runtime.js";

await init(await readFile(new URL("./nninf.wasm", import.meta.url)));

export * from "./index.js";
