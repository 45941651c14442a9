import { CandidateCache } from "./candidates.js";
import { checkNumber, checkSize, checkText, toJson } from "./checks.js";
import { Handle } from "./handle.js";
import { type Argument, call, callForJson, callForText, callForWord, toBytes } from "./runtime.js";
import type * as T from "./types.js";
import { experimentsJson, optionsJson, spaceJson } from "./wire.js";

/** A trial, or its id. */
type TrialRef = number | { id: number };
type Among<P> = { candidates?: readonly P[] };

const forgotten = new FinalizationRegistry<Handle>((handle) => handle.close());

function idOf(trial: TrialRef): number {
  return checkSize("the trial's id", typeof trial === "object" ? trial?.id : trial);
}

/**
 * Chooses experiments and learns from their results, which may arrive in any order or never.
 * `P` is the type of a trial's params. A call that throws `NninfError` has changed nothing.
 */
export class Optimizer<P = T.Params> {
  readonly #handle: Handle;
  #candidates?: CandidateCache;

  /** `space` is a space, or the text of a space file. */
  constructor(space: T.Space | string, options?: T.Options);
  /** @internal */
  constructor(handle: Handle);
  constructor(source: T.Space | string | Handle, options: T.Options = {}) {
    this.#handle =
      source instanceof Handle
        ? source
        : new Handle(callForWord("create", spaceJson(source), optionsJson(options)));
    forgotten.register(this, this.#handle);
  }

  /** Reopens a study. `ask` first offers its pending trials again, unless `keepPending` says that they are still running. */
  static load<P = T.Params>(
    study: string | ArrayBuffer | Uint8Array,
    { keepPending = false }: { keepPending?: boolean } = {},
  ): Optimizer<P> {
    const handle = new Handle(callForWord("load", toBytes("study", study)));
    if (keepPending) call("keep_pending", handle.pointer);
    return new Optimizer<P>(handle);
  }

  /** A new pending trial, chosen among the untried `candidates` if there are any. */
  ask(among?: Among<P>): T.Trial<P>;
  /** `count` pending trials, spread out. Fewer if the points run out; it throws only if none is left. */
  ask(count: number, among?: Among<P>): T.Trial<P>[];
  ask(first: number | Among<P> = {}, { candidates }: Among<P> = {}): T.Trial<P> | T.Trial<P>[] {
    if (typeof first === "object") return this.ask(1, first)[0];
    const count = checkSize("count", first, 1);
    return this.#json(
      "ask",
      count,
      candidates ? (this.#candidates ??= new CandidateCache()).json(candidates) : null,
    );
  }

  /** Gives a pending or retracted trial its result. NaN or an infinity is a failure. */
  tell(trial: TrialRef, value: number, stderr?: number | null): void {
    const measurement = [checkNumber("value", value), checkNumber("stderr", stderr ?? 0)];
    call("tell", this.#handle.pointer, idOf(trial), ...measurement);
  }

  /** Records that a trial gave no result. The search learns to avoid its region. `why` becomes its `failure`. */
  fail(trial: TrialRef, why?: string | null): void {
    // A zero would end the C string early.
    const cause = checkText("why", why ?? "").replaceAll("\0", "\uFFFD");
    call("fail_because", this.#handle.pointer, idOf(trial), cause);
  }

  /** Frees a pending trial. It teaches nothing, and its point may be suggested again. */
  cancel(trial: TrialRef): void {
    call("cancel", this.#handle.pointer, idOf(trial));
  }

  /** Takes back a result or a failure. To correct one, retract it and tell it again. */
  retract(trial: TrialRef): void {
    call("retract", this.#handle.pointer, idOf(trial));
  }

  /** Records a result that was never asked for. */
  add(params: P, value: number, stderr?: number | null): T.Trial<P> {
    return this.addAll([{ params, value: checkNumber("value", value), stderr }])[0];
  }

  /** Records all of the experiments or none. */
  addAll(experiments: readonly T.Experiment<P>[]): T.Trial<P>[] {
    return this.#json("add", experimentsJson(experiments));
  }

  /** The trial with the best value or, for a noisy objective, the best modelled value. Null before any result. */
  get best(): T.CompleteTrial<P> | null {
    return this.#json("best");
  }

  get pending(): T.Trial<P>[] {
    return this.#json("pending");
  }

  /** Every trial, at the index of its id. */
  get trials(): T.Trial<P>[] {
    return this.#json("trials");
  }

  get space(): T.Space {
    return this.#json("space");
  }

  /** The goal of the options, or else of the space. */
  get goal(): T.Goal {
    return this.#json<{ goal: T.Goal }>("options").goal;
  }

  // Questions to the model. All but `suspects` need at least one result.

  /** With `noise`, σ is that of a new measurement rather than of the true value. */
  predict(rows: readonly P[], { noise = false }: { noise?: boolean } = {}): T.Prediction {
    return this.#json("predict", toJson(rows), Number(noise));
  }

  /** The central 95% of the same predictions. */
  intervals(points: readonly P[], { noise = false }: { noise?: boolean } = {}): T.Intervals {
    return this.#json("intervals", toJson(points), Number(noise));
  }

  /** The results' influences on the prediction at `params`, the largest in size first. */
  explain(params: P): T.Influence<P>[] {
    return this.#json("explain", toJson(params));
  }

  /** What the next `ask()` without candidates maximises, at each point, on the method's own scale. */
  acquisition(rows: readonly P[]): number[] {
    return this.#json("acquisition", toJson(rows));
  }

  leaveOneOut(): T.HeldOut[] {
    return this.#json("leave_one_out");
  }

  /** The results that the others contradict, the most doubtful first. */
  suspects(): T.HeldOut[] {
    return this.#json("suspects");
  }

  /** The most important parameter first. */
  importance(): T.Importance[] {
    return this.#json("importance");
  }

  /** Reports each change, in order, until the returned function is called. What `subscriber` throws becomes a warning. */
  subscribe(subscriber: (event: T.TrialEvent<P>) => void): () => void {
    return this.#handle.subscribe((json) => subscriber(JSON.parse(json) as T.TrialEvent<P>));
  }

  /** The warnings since the last call, such as an added result a little out of bounds. */
  takeWarnings(): string[] {
    return [...this.#json<string[]>("take_warnings"), ...this.#handle.warnings.splice(0)];
  }

  /** The text of a study file. An earlier text is always a prefix of a later one. */
  save(): string {
    return callForText("save", this.#handle.pointer);
  }

  /** The complete, failed and pending trials, as a table that `readCsv` reads back. */
  toCsv(): string {
    return callForText("trials_csv", this.#handle.pointer);
  }

  /** Ends the subscriptions and frees the memory now, without waiting for garbage collection. */
  close(): void {
    this.#handle.close();
    this.#candidates = undefined;
  }

  #json<Result>(name: string, ...args: Argument[]): Result {
    return callForJson(`${name}_json`, this.#handle.pointer, ...args);
  }
}
