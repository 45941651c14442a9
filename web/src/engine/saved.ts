import { get, update } from "idb-keyval";

/** A study in memory. `Data` is all that is needed to open it again. */
export interface Model<Data, View> {
  save(): Data;
  view(): View;
  close(): void;
}

/** What the page shows, and whether a reload would bring it back. */
export interface Snapshot<View> {
  view: View;
  stored: boolean;
}

export interface Stored<Data> {
  revision: string;
  changed: number;
  data: Data;
}

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).reduce((id, word) => id + word.toString(36), "");
}

class Conflict extends Error {
  override message = "Another tab changed this first, so your last change was not made. This is the latest.";
}

/**
 * Keeps a model in IndexedDB. A change is stored before it is shown, and only over the revision that it
 * was made to, so that one tab never overwrites another. Without storage the model lives on in memory.
 */
export class Saved<Data, View, M extends Model<Data, View>> {
  #model?: M;
  #data?: Data;
  #revision?: string;
  #stored = true;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly key: string,
    private readonly open: (data: Data | undefined) => M,
  ) {}

  /** The latest revision. If there is none, it stores a new model. */
  read(): Promise<Snapshot<View>> {
    return this.#inTurn(async () => {
      await this.#fetch();
      if (this.#data === undefined) await this.#store().catch(() => this.#fetch());
    });
  }

  /** All of `action` takes effect, or none of it. */
  change(action: (model: M) => void): Promise<Snapshot<View>> {
    return this.#inTurn(() => {
      try {
        action(this.model);
      } catch (error) {
        this.#hold(this.#data);
        throw error;
      }
      return this.#store();
    });
  }

  /** Starts again from `data`, even if what is stored cannot be opened. */
  replace(data?: Data): Promise<Snapshot<View>> {
    return this.#inTurn(() => {
      const model = this.open(data);
      this.#hold(data);
      this.#model = model;
      return this.#store();
    });
  }

  get model(): M {
    return (this.#model ??= this.open(this.#data));
  }

  #hold(data: Data | undefined): void {
    this.#model?.close();
    this.#model = undefined;
    this.#data = data;
  }

  #inTurn(task: () => Promise<void>): Promise<Snapshot<View>> {
    const result = this.#queue.then(task).then(() => ({ view: this.model.view(), stored: this.#stored }));
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #fetch(): Promise<void> {
    try {
      const latest = await get<Stored<Data>>(this.key);
      if (latest?.revision === this.#revision) return;
      this.#revision = latest?.revision;
      this.#hold(latest?.data);
    } catch {
      this.#stored = false;
    }
  }

  async #store(): Promise<void> {
    const next = { revision: randomId(), changed: Date.now(), data: this.model.save() };
    this.#data = next.data;
    try {
      await update<Stored<Data>>(this.key, (latest) => {
        // If the browser has cleared its storage, there is nothing to overwrite.
        if (latest && latest.revision !== this.#revision) throw new Conflict();
        return next;
      });
      this.#revision = next.revision;
      this.#stored = true;
    } catch (error) {
      if (error instanceof Conflict) throw error;
      this.#stored = false;
    }
  }
}
