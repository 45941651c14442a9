import { NninfError } from "./error.js";
import { callbacksFor } from "./network.js";
import { call, callForWord, library, readText } from "./runtime.js";
import type { Diagnostic, ExternalNetwork } from "./types.js";

function removeFunctions(pointers: number[]): void {
  for (const pointer of pointers) if (pointer !== 0) library().removeFunction(pointer);
}

/** Owns an `nninf_optimizer`, its subscriptions and its network. */
export class Handle {
  #pointer: number;
  #subscriptions = new Set<() => void>();
  #listening = 0;
  #networkCallbacks: number[] = [];
  #isInNetwork = false;
  /** What subscribers threw. A JavaScript exception must not unwind through the library. */
  readonly warnings: Diagnostic[] = [];

  constructor(pointer: number) {
    this.#pointer = pointer;
  }

  get pointer(): number {
    if (this.#pointer === 0) throw new NninfError("invalidInput", "the optimizer is closed");
    if (this.#isInNetwork) throw new NninfError("invalidInput", "a network must not call its optimizer");
    return this.#pointer;
  }

  useNetwork(network: ExternalNetwork, replace: boolean): void {
    const { pointer } = this;
    let unused = callbacksFor(network, (work) => {
      this.#isInNetwork = true;
      work();
      this.#isInNetwork = false;
    }) as number[];
    try {
      call("use_network", pointer, ...unused, null, Number(replace));
      [unused, this.#networkCallbacks] = [this.#networkCallbacks, unused];
    } finally {
      removeFunctions(unused);
    }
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
    const destroy = (): void => {
      library()._nninf_destroy(pointer);
      removeFunctions(this.#networkCallbacks);
    };
    // Inside a subscriber or a network, the library is still using the optimizer.
    if (this.#listening > 0 || this.#isInNetwork) queueMicrotask(destroy);
    else destroy();
  }
}
