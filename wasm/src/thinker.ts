// The caller's side of `askAsync`.
import type { Answer, Reply, Request } from "./copy.js";
import { NninfError } from "./error.js";
import { forWorkers } from "./runtime.js";

interface Line {
  post(request: Request): void;
  /** So that an idle worker does not keep the program running. */
  rest?(): void;
  end(): void;
}

export type Spawn = (hear: (reply: Reply) => void, fail: (cause: unknown) => void) => Line;

export interface Watch {
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

let spawn: Spawn = (hear, fail) => {
  const { url } = forWorkers();
  // Bundlers look for just this form.
  const worker = url
    ? new Worker(url, { type: "module" })
    : new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Reply>) => hear(data);
  worker.onerror = ({ message }) =>
    fail(message ?? 'its script did not load; see the option "worker" of init');
  return { post: (request) => worker.postMessage(request), end: () => worker.terminate() };
};

export function spawnWith(other: Spawn): void {
  spawn = other;
}

/** Owns one study's worker, which starts when it is needed. Ending it is the only way to stop WebAssembly. */
export class Thinker {
  #line?: Line;
  #hear?: (reply: Reply) => void;
  #fail?: (error: unknown) => void;
  #queue: Promise<unknown> = Promise.resolve();

  /** Runs one task at a time. One that is aborted while it waits never starts. */
  inTurn<Result>(task: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abandon = (): void => reject(signal?.reason as Error);
      signal?.addEventListener("abort", abandon);
      this.#queue = this.#queue
        .then(() => {
          signal?.removeEventListener("abort", abandon);
          signal?.throwIfAborted();
          return task();
        })
        .then(resolve, reject);
    });
  }

  async ask(request: Request, { signal, onProgress }: Watch): Promise<Answer> {
    signal?.throwIfAborted();
    const abort = (): void => this.end(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      return await new Promise((resolve, reject) => {
        this.#fail = reject;
        this.#hear = (reply) => {
          if ("answer" in reply) resolve(reply.answer);
          else if ("progress" in reply) this.#tell(() => onProgress?.(...reply.progress));
          else
            reject(new NninfError(reply.error.kind, reply.error.diagnostic.message, reply.error.diagnostic));
        };
        const module = this.#line ? undefined : forWorkers().module;
        (this.#line ??= this.#start()).post({ ...request, module });
      });
    } finally {
      signal?.removeEventListener("abort", abort);
      this.#hear = this.#fail = undefined;
      this.#line?.rest?.();
    }
  }

  /** An ask that is under way fails with `error`. */
  end(error: unknown): void {
    this.#line?.end();
    this.#line = undefined;
    this.#fail?.(error);
  }

  #tell(progress: () => void): void {
    try {
      progress();
    } catch (error) {
      this.end(error);
    }
  }

  #start(): Line {
    const line = spawn(
      (reply) => this.#line === line && this.#hear?.(reply),
      (cause) =>
        this.#line === line && this.end(new NninfError("internal", `the worker failed: ${String(cause)}`)),
    );
    return line;
  }
}
