// CPU time a trial in WebAssembly under Node, against the native library, taking turns in one run.
// Usage: speed.js [FOLDER of libnninf.so]
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Optimizer } from "nninf";

const PROBLEMS = [
  { dimensions: 2, budget: 50 },
  { dimensions: 6, budget: 100 },
  { dimensions: 10, budget: 200 },
  { dimensions: 20, budget: 200 },
];
const SEEDS = [0, 1, 2];

const root = fileURLToPath(new URL("../..", import.meta.url));
const library = resolve(root, process.argv[2] ?? "build/native/lib");
const native = resolve(root, "build/speed/native");
mkdirSync(resolve(native, ".."), { recursive: true });
const linking = [`-L${library}`, `-Wl,-rpath,${library}`, "-lnninf", "-lm"];
execFileSync(
  process.env.CC ?? "cc",
  ["-O2", "-Isrc/c_api", "wasm/bench/native.c", "-o", native, ...linking],
  { cwd: root },
);

const spaceOf = (dimensions) => ({
  parameters: Array.from({ length: dimensions }, (_, i) => ({
    name: `x${i}`,
    type: "real",
    low: -5,
    high: 5,
  })),
});

function nativeSeconds({ dimensions, budget }, seed) {
  return parseFloat(execFileSync(native, [JSON.stringify(spaceOf(dimensions)), dimensions, budget, seed]));
}

function wasmSeconds({ dimensions, budget }, seed) {
  const start = process.cpuUsage();
  const optimizer = new Optimizer(spaceOf(dimensions), { seed });
  for (let i = 0; i < budget; i++) {
    const { id, params } = optimizer.ask();
    optimizer.tell(
      id,
      Object.values(params).reduce((sum, x) => sum + (x - 1) ** 2 - Math.cos(3 * x), 0),
    );
  }
  optimizer.close();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

wasmSeconds(PROBLEMS[2], 99); // so that V8 has finished compiling
console.log("| inputs | trials | native, ms a trial | WebAssembly | ratio |\n|---|---|---|---|---|");
for (const problem of PROBLEMS) {
  const totals = [0, 0];
  for (const seed of SEEDS)
    [nativeSeconds, wasmSeconds].forEach((time, side) => (totals[side] += time(problem, seed)));
  const each = totals.map((seconds) => ((1000 * seconds) / SEEDS.length / problem.budget).toFixed(2));
  console.log(
    `| ${[problem.dimensions, problem.budget, ...each, (totals[1] / totals[0]).toFixed(1)].join(" | ")} |`,
  );
}
