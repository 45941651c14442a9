// Starts dist/ afresh with what tsc does not make: the library as Emscripten built it, its types, and the licences.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const built = resolve(root, process.env.NNINF_WASM_DIR ?? "build/wasm/bin");
const dist = join(root, "wasm/dist");

const FILES = ["nninf.mjs", "nninf.wasm", "nninf-search.wasm", "nninf-report.mjs", "nninf-report.wasm"];
if (!FILES.every((name) => existsSync(join(built, name)))) {
  console.error(
    `${built} lacks ${FILES.join(" or ")}. Run "make site", or set NNINF_WASM_DIR to their folder.`,
  );
  process.exit(1);
}
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const name of FILES) copyFileSync(join(built, name), join(dist, name));
copyFileSync(join(root, "LICENSE"), join(dist, "LICENSE"));
copyFileSync(join(root, "wasm/src/nninf.d.mts"), join(dist, "nninf.d.mts"));

const gather = [join(root, "scripts/gather_notices.py"), "wasm", join(dist, "THIRD_PARTY_NOTICES.txt")];
const { error, status } = spawnSync("python3", gather, { stdio: "inherit" });
if (error) throw error;
process.exit(status ?? 1);
