import { wrap } from "comlink";
import type { Engine } from "./engine.worker";

/** Across the worker's boundary, every function at any depth answers with a promise. */
type Asynchronous<T> = {
  [Key in keyof T]: T[Key] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : Asynchronous<T[Key]>;
};

/** A worker that starts when it is first needed. */
function lazily(wasm?: URL): () => { remote: Asynchronous<Engine>; started: Promise<void> } {
  let running: { remote: Asynchronous<Engine>; started: Promise<void> } | undefined;
  return () => {
    if (running) return running;
    const worker = new Worker(new URL("./engine.worker.ts", import.meta.url), { type: "module" });
    const remote = wrap(worker) as unknown as Asynchronous<Engine>;
    const started = new Promise<void>((resolve, reject) => {
      worker.addEventListener("error", () => reject(new Error("its worker did not start")));
      remote.start(wasm?.href).then(resolve, reject);
    });
    return (running = { remote, started });
  };
}

// Only the experiment view reads tables, so the others load a smaller build.
export const searcher = lazily(new URL("../../../wasm/dist/nninf-search.wasm", import.meta.url));
export const experimenter = lazily();

export const engine = {
  get taste() {
    return searcher().remote.taste;
  },
  get thinker() {
    return searcher().remote.thinker;
  },
  get studies() {
    return experimenter().remote.studies;
  },
};
