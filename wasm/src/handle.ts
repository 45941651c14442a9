import { NninfError } from "./error.js";
import type { Request } from "./copy.js";
import { Feed } from "./feed.js";
import { callbacksFor } from "./network.js";
import { call, callForJson, callForText, callForWord, library, readText } from "./runtime.js";
import { Thinker, type Watch } from "./thinker.js";
import type { Diagnostic, ExternalNetwork } from "./types.js";

function removeFunctions(pointers: number[]): void {
  for (const pointer of pointers) if (pointer !== 0) library().removeFunction(pointer);
}

/** Owns an `nninf_optimizer`, its subscriptions and feeds, its network and its worker. */
export class Handle {
  #pointer: number;
  #subscriptions = new Set<() => void>();
  #listening = 0;
  #networkCallbacks: number[] = [];
  #isInNetwork = false;
  readonly #thinker = new Thinker();
  /** The worker's, and what subscribers threw: a JavaScript exception must not unwind through the library. */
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

  /** The worker asks a copy of the study, until its trials suit the study as it then is. */
  askAsync<Trial>(ask: Request["ask"], watch: Watch): Promise<Trial[]> {
    return this.#thinker.inTurn(async () => {
      for (;;) {
        if (this.#networkCallbacks.length > 0) {
          const message =
            "askAsync: a worker cannot call this thread's network; use ask, in a worker of your own";
          throw new NninfError("invalidInput", message, { code: "unsupported" });
        }
        const text = callForText("save", this.pointer);
        const mark = callForJson<number[]>("fork_mark_json", this.pointer);
        const { lines, ids, warnings } = await this.#thinker.ask({ text, mark, ask }, watch);
        watch.signal?.throwIfAborted();
        // A warning names a trial by its id in the copy.
        if (warnings.some(({ trial }) => trial !== undefined) && callForText("save", this.pointer) !== text)
          continue;
        const offered = mark.filter((number, i) => i < 2 || ids.includes(number));
        const trials = callForJson<Trial[] | null>(
          "fork_merge_json",
          this.pointer,
          JSON.stringify(offered),
          lines,
        );
        if (!trials) continue;
        this.warnings.push(...warnings);
        return trials;
      }
    }, watch.signal);
  }

  follow<P>(): Feed<P> {
    return new Feed(this.pointer, this.#subscriptions);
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
    this.#thinker.end(new NninfError("invalidInput", "the optimizer is closed"));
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
