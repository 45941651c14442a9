import { readTrial, type WireTrial } from "./results.js";
import { callForJson, library, withCopies } from "./runtime.js";
import type * as T from "./types.js";

/**
 * A study as it stood when `Optimizer.follow` made this, and a queue of every change since. `for` takes the changes
 * that are waiting, and `for await` also waits for more, until this or the optimizer is closed.
 */
export class Feed<P = T.Params> {
  readonly space: T.Space;
  readonly trials: T.Trial<P>[];
  readonly comparisons: T.Comparison[];
  #pointer = 0;
  #last: T.Change<P>[] = [];
  readonly #waiting: (() => void)[] = [];
  readonly #wake: number;
  readonly #endings: Set<() => void>;

  /** @internal */
  constructor(optimizer: number, endings: Set<() => void>) {
    type Start = { space: T.Space; trials: WireTrial<P>[]; comparisons: T.Comparison[] };
    this.#wake = library().addFunction(() => this.#wakeAll(), "vi");
    const start = withCopies((copy) => {
      const output = copy(new Uint8Array(4));
      const state = callForJson<Start>("follow", optimizer, this.#wake, null, output);
      this.#pointer = new DataView(library().HEAPU8.buffer).getUint32(output, true);
      return state;
    });
    this.space = start.space;
    this.trials = start.trials.map(readTrial);
    this.comparisons = start.comparisons;
    this.#endings = endings.add(this.#end);
  }

  /** The oldest change that is waiting. */
  poll(): T.Change<P> | null {
    if (this.#pointer === 0) return this.#last.shift() ?? null;
    type Wire = Omit<T.Change<P>, "trial"> & { trial: WireTrial<P> | null };
    const change = callForJson<Wire | null>("feed_next_json", this.#pointer, 0);
    return change && { ...change, trial: change.trial && readTrial(change.trial) };
  }

  *[Symbol.iterator](): Iterator<T.Change<P>> {
    for (let change; (change = this.poll());) yield change;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T.Change<P>> {
    for (;;) {
      const change = this.poll();
      if (change) yield change;
      else if (this.#pointer === 0) return;
      else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
  }

  /** Drops the changes that are waiting, and collects no more. */
  close(): void {
    this.#end();
    this.#last = [];
  }

  readonly #end = (): void => {
    if (!this.#endings.delete(this.#end)) return;
    this.#last = [...this];
    library()._nninf_unfollow(this.#pointer);
    library().removeFunction(this.#wake);
    this.#pointer = 0;
    this.#wakeAll();
  };

  #wakeAll(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
