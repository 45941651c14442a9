// Starts dist/ afresh with the library as Emscripten built it, and the licence.
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const built = resolve(root, process.env.NNINF_WASM_DIR ?? "build/wasm/bin");
const dist = join(root, "wasm/dist");

if (!existsSync(join(built, "nninf.wasm"))) {
  console.error(`There is no nninf.wasm in ${built}. Run "make web", or set NNINF_WASM_DIR to its folder.`);
  process.exit(1);
}
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const name of ["nninf.mjs", "nninf.wasm"]) copyFileSync(join(built, name), join(dist, name));
copyFileSync(join(root, "LICENSE"), join(dist, "LICENSE"));
