import { wrap } from "comlink";
import type { Engine } from "./engine.worker";

/** Across the worker's boundary, every function at any depth answers with a promise. */
type Asynchronous<T> = {
  [Key in keyof T]: T[Key] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : Asynchronous<T[Key]>;
};

const worker = new Worker(new URL("./engine.worker.ts", import.meta.url), { type: "module" });

export const engine = wrap(worker) as unknown as Asynchronous<Engine>;

export const started = new Promise<void>((resolve, reject) => {
  worker.addEventListener("error", () => reject(new Error("its worker did not start")));
  engine.start().then(resolve, reject);
});
