import { get, update } from "idb-keyval";
import { compare, revise, type Stored } from "./record";

/** A study in memory. `Data` is all that is needed to open it again. */
export interface Model<Data, View> {
  save(): Data;
  view(): View;
  close(): void;
}

/** Work that storage had lost was "restored", or was "setAside" because another tab's had taken its place. */
export type Rescue = "restored" | "setAside";

/** What the page shows, and whether a reload would bring it back. */
export interface Snapshot<View> {
  view: View;
  stored: boolean;
  /** Reported once. */
  rescue?: Rescue;
}

class Conflict extends Error {
  override message = "Another tab changed this first, so your last change was not made. This is the latest.";
}

/** Clearing storage closes the connection, and a request fails until the news arrives and a new one opens. */
async function retried<Result>(request: () => Promise<Result>): Promise<Result> {
  for (const pauseMs of [20, 200]) {
    try {
      return await request();
    } catch (error) {
      if (error instanceof Conflict) throw error;
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }
  return request();
}

/**
 * Keeps a model in IndexedDB. A change is stored before it is shown, and only over the revisions that led
 * to it, so that one tab never overwrites another. If storage fails or is cleared, the model lives on in
 * memory, and is stored again at the next call.
 */
export class Saved<Data, View, M extends Model<Data, View>> {
  #model?: M;
  #record?: Stored<Data>;
  #stored = true;
  #rescue?: Rescue;
  #queue: Promise<unknown> = Promise.resolve();

  /** `setAside` keeps a copy that can no longer be stored under `key`. */
  constructor(
    readonly key: string,
    private readonly open: (data: Data | undefined) => M,
    private readonly setAside: (data: Data) => Promise<unknown>,
  ) {}

  /** The latest revision. If there is none, it stores a new model. */
  read(): Promise<Snapshot<View>> {
    return this.#show(async () => {
      await this.#reconcile();
      if (!this.#record) await this.#commit(this.model).catch(() => this.#reconcile());
    });
  }

  /** The latest record, without opening it. */
  latest(): Promise<Stored<Data> | undefined> {
    return this.#inTurn(() => this.#reconcile().then(() => this.#record));
  }

  /** All of `action` takes effect, or none of it. */
  change(action: (model: M) => void | Promise<void>): Promise<Snapshot<View>> {
    return this.#show(async () => {
      try {
        await action(this.model);
      } catch (error) {
        this.#hold(this.#record);
        throw error;
      }
      return this.#commit(this.model);
    });
  }

  /** Starts again from `data`, even if what is stored cannot be opened. */
  replace(data?: Data): Promise<Snapshot<View>> {
    return this.#show(() => {
      const model = this.open(data);
      this.#hold(this.#record);
      this.#model = model;
      return this.#commit(model);
    });
  }

  get model(): M {
    return (this.#model ??= this.open(this.#record?.data));
  }

  #hold(record: Stored<Data> | undefined): void {
    this.#model?.close();
    this.#model = undefined;
    this.#record = record;
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  #show(task: () => Promise<void>): Promise<Snapshot<View>> {
    return this.#inTurn(async () => {
      await task();
      const snapshot = { view: this.model.view(), stored: this.#stored, rescue: this.#rescue };
      this.#rescue = undefined;
      return snapshot;
    });
  }

  /** Brings memory and storage to the same revision, and loses the work of neither. */
  async #reconcile(): Promise<void> {
    let stored: Stored<Data> | undefined;
    try {
      stored = await retried(() => get<Stored<Data>>(this.key));
    } catch {
      this.#stored = false;
      return;
    }
    const held = this.#record;
    const standing = compare(stored, held);
    if (standing === "behind" && held) return this.#write(held).catch(() => this.#reconcile());
    if (standing === "diverged" && held?.data) {
      await this.setAside(held.data);
      this.#rescue = "setAside";
    }
    if (standing !== "same") this.#hold(stored);
    if (stored) this.#stored = true;
  }

  async #commit(model: M): Promise<void> {
    const next = revise(this.#record, model.save());
    try {
      await this.#write(next);
      this.#record = next;
    } catch (error) {
      this.#hold(this.#record);
      throw error;
    }
  }

  /** Throws only if storage holds work that this tab has not seen. */
  async #write(record: Stored<Data>): Promise<void> {
    let wasLost = false;
    try {
      await retried(() =>
        update<Stored<Data>>(this.key, (stored) => {
          const standing = compare(stored, this.#record);
          if (standing === "ahead" || standing === "diverged") throw new Conflict();
          wasLost = standing === "behind" && this.#stored;
          return record;
        }),
      );
      if (wasLost) this.#rescue = "restored";
      this.#stored = true;
    } catch (error) {
      if (error instanceof Conflict) throw error;
      this.#stored = false;
    }
  }
}
