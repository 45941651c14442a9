import { NninfError } from "./error.js";
import { callForWord, library, readText } from "./runtime.js";
import type { Diagnostic } from "./types.js";

/** Owns an `nninf_optimizer` and its subscriptions. */
export class Handle {
  #pointer: number;
  #subscriptions = new Set<() => void>();
  #listening = 0;
  /** What subscribers threw. A JavaScript exception must not unwind through the library. */
  readonly warnings: Diagnostic[] = [];

  constructor(pointer: number) {
    this.#pointer = pointer;
  }

  get pointer(): number {
    if (this.#pointer === 0) throw new NninfError("invalidInput", "the optimizer is closed");
    return this.#pointer;
  }

  subscribe(hear: (json: string) => void): () => void {
    const { pointer } = this;
    const wasm = library();
    const callback = wasm.addFunction((json) => {
      this.#listening++;
      try {
        hear(readText(json));
      } catch (error) {
        const message = `a subscriber threw: ${String(error)}`;
        this.warnings.push({ code: "subscriber_threw", message, detail: message });
      } finally {
        this.#listening--;
      }
    }, "vii");
    const subscription = callForWord("subscribe", pointer, callback, null);
    const end = (): void => {
      if (!this.#subscriptions.delete(end)) return;
      wasm._nninf_unsubscribe(subscription);
      wasm.removeFunction(callback);
    };
    this.#subscriptions.add(end);
    return end;
  }

  close(): void {
    const pointer = this.#pointer;
    if (pointer === 0) return;
    this.#pointer = 0;
    for (const end of this.#subscriptions) end();
    const destroy = (): void => void library()._nninf_destroy(pointer);
    // Inside a subscriber, the library is still using the optimizer.
    if (this.#listening > 0) queueMicrotask(destroy);
    else destroy();
  }
}
