import { CandidateCache } from "./candidates.js";
import { checkNumber, checkSize, checkText, refuse, toJson } from "./checks.js";
import { NninfError } from "./error.js";
import type { Feed } from "./feed.js";
import { Handle } from "./handle.js";
import { reportOn, type ReportOptions } from "./report.js";
import {
  byOutcome,
  namesOutcomes,
  isEmpty,
  namedResult,
  readTrial,
  wireExperiment,
  type WireTrial,
} from "./results.js";
import { type Argument, call, callForJson, callForText, callForWord, toBytes } from "./runtime.js";
import type { Watch } from "./thinker.js";
import type * as T from "./types.js";
import { amongJson, isExternal, optionsJson, someValuesJson, spaceJson } from "./wire.js";

/** A trial, or its id. */
type TrialRef = number | { id: number };
interface Among<P> {
  /** They may leave out a fidelity, a block, and what is fixed. */
  candidates?: readonly Partial<P>[];
  /** The values of some parameters. The others are chosen to suit. */
  fixed?: Partial<P>;
  /** The experiments that are left, these included; with a fidelity, the cost. */
  remaining?: number;
}
/** A question to the model may leave out `outcome` if there is one objective. */
type About = { outcome?: string };
type Result = number | T.ByOutcome;

const forgotten = new FinalizationRegistry<Handle>((handle) => handle.close());
/** The optimizers that must not be collected yet. */
const asking = new Map<Promise<unknown>, unknown>();

function idOf(trial: TrialRef): number {
  return checkSize("the trial's id", typeof trial === "object" ? trial?.id : trial);
}

function outcomeOf(about: About): string | null {
  // A bare name would be taken for no options, and so for the objective.
  if (typeof about === "string") refuse("the last argument", about, "an object, such as { outcome }");
  const name = about.outcome ?? null;
  return name !== null && checkText("outcome", name).includes("\0")
    ? refuse("outcome", name, "a name")
    : name;
}

/**
 * Chooses experiments and learns from their results, which may arrive in any order or never.
 * `P` is the type of a trial's params. A call that throws `NninfError` has changed nothing.
 */
export class Optimizer<P = T.Params> {
  readonly #handle: Handle;
  /** The names of those that are measured, or else of the outcomes that are. No change of space alters them. */
  readonly #objectives: readonly Pick<T.Objective, "name">[];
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
    const { objectives = [], outcome_constraints: limits = [] } = this.space;
    const computed = new Set(
      [...objectives, ...limits].filter((each) => each.formula).map(({ name }) => name),
    );
    const measured = (outcomes: readonly { name: string }[]): string[] =>
      [...new Set(outcomes.map(({ name }) => name))].filter((name) => !computed.has(name));
    this.#objectives = measured(measured(objectives).length > 0 ? objectives : limits).map((name) => ({
      name,
    }));
    if (options.network && isExternal(options.network)) this.useNetwork(options.network);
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

  /**
   * Lets a network that runs outside nninf guide the search from now on. A reopened study asks only once it has its
   * network again, and refuses another unless told to `replace` it.
   */
  useNetwork(network: T.ExternalNetwork, { replace = false }: { replace?: boolean } = {}): void {
    this.#handle.useNetwork(network, replace);
  }

  /** A new pending trial, chosen among the untried `candidates` if there are any. */
  ask(among?: Among<P>): T.Trial<P>;
  /** `count` pending trials, spread out. Fewer if the points run out; it throws only if none is left. */
  ask(count: number, among?: Among<P>): T.Trial<P>[];
  ask(first: number | Among<P> = {}, among: Among<P> = {}): T.Trial<P> | T.Trial<P>[] {
    return typeof first === "object" ? this.ask(1, first)[0] : this.#trials(...this.#request(first, among));
  }

  /**
   * `ask` in a worker, while this thread and every other call go on. If `signal` aborts it, the promise is rejected
   * with the signal's reason, and the study is as it was. `onProgress` is called after each trial.
   */
  askAsync(among?: Among<P> & Watch): Promise<T.Trial<P>>;
  askAsync(count: number, among?: Among<P> & Watch): Promise<T.Trial<P>[]>;
  async askAsync(
    first: number | (Among<P> & Watch) = {},
    among: Among<P> & Watch = {},
  ): Promise<T.Trial<P> | T.Trial<P>[]> {
    if (typeof first === "object") return (await this.askAsync(1, first))[0];
    const { signal, onProgress } = among;
    if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
      refuse("signal", signal, "an AbortSignal");
    if (onProgress !== undefined && typeof onProgress !== "function")
      refuse("onProgress", onProgress, "a function");
    const asked = this.#handle.askAsync<WireTrial<P>>(this.#request(first, among), among);
    asking.set(asked, this);
    return (await asked.finally(() => asking.delete(asked))).map(readTrial);
  }

  #request(first: number, { candidates, fixed, remaining }: Among<P>): [string, ...Argument[]] {
    const count = checkSize("count", first, 1);
    const pool = candidates ? (this.#candidates ??= new CandidateCache()).json(candidates) : null;
    const given = fixed === undefined || fixed === null ? "{}" : someValuesJson("fixed", fixed);
    return remaining === undefined || remaining === null
      ? ["ask_fixed", count, given, pool]
      : ["ask_within", count, checkNumber("remaining", remaining), given, pool];
  }

  /**
   * Gives a trial its result: the one objective's number, or numbers by outcome. NaN or an infinity is a
   * failure. An outcome that is left out may be told later. The trial fails only if no outcome has a number.
   */
  tell(trial: TrialRef, value: Result, stderr?: Result | null): void {
    if (namesOutcomes(value, stderr)) {
      const { values, stderrs } = this.#named(value, stderr);
      const named = namedResult(values, stderrs);
      return call(
        "tell_json",
        this.#handle.pointer,
        idOf(trial),
        toJson(named.values),
        toJson(named.stderrs),
      );
    }
    const measurement = [checkNumber("value", value), checkNumber("stderr", stderr ?? 0)];
    call("tell", this.#handle.pointer, idOf(trial), ...measurement);
  }

  /** For a compared objective: `winner` was chosen over one trial or several. All become complete, and may be compared again. */
  prefer(winner: TrialRef, loser: TrialRef | readonly TrialRef[]): void {
    call("prefer_json", this.#handle.pointer, idOf(winner), toJson([loser].flat().map(idOf)));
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

  /** Takes back a result, a failure or a trial's comparisons. To correct one, retract it and tell it again. */
  retract(trial: TrialRef): void {
    call("retract", this.#handle.pointer, idOf(trial));
  }

  /** Records a result that was never asked for. */
  add(params: P, value: Result, stderr?: Result | null): T.Trial<P> {
    if (namesOutcomes(value, stderr)) return this.addAll([{ params, ...this.#named(value, stderr) }])[0];
    const error = stderr === undefined || stderr === null ? null : checkNumber("stderr", stderr);
    return this.addAll([{ params, value: checkNumber("value", value), stderr: error }])[0];
  }

  /** Records all of the experiments or none. */
  addAll(experiments: readonly T.Experiment<P>[]): T.Trial<P>[] {
    return this.#trials("add", toJson(experiments.map((each) => wireExperiment(each, this.#objectives))));
  }

  /**
   * Goes on in another space. Every trial stays and teaches, but only one inside it can be the best.
   * `soFar` gives each new parameter the value that it had in those trials.
   */
  changeSpace(space: T.Space | string, soFar: T.Params = {}): void {
    call("change_space", this.#handle.pointer, spaceJson(space), someValuesJson("soFar", soFar));
  }

  /**
   * The feasible trial with the best value or, for a noisy objective, the best modelled value. Null before any
   * result, and with a warning while none is feasible. It throws if there are several objectives. For a compared
   * objective it is the winner that the model rates best, whose `value` is null despite its type.
   */
  get best(): T.CompleteTrial<P> | null {
    return this.#json("best");
  }

  /** The feasible trials that no other dominates, the best in the first objective first. It warns as `best` does. */
  get pareto(): T.Trial<P>[] {
    return this.#trials("pareto");
  }

  /** `pareto` without the suspects, unless every feasible trial is one. It may need a fit. */
  get trustedPareto(): T.Trial<P>[] {
    return this.#trials("trusted_pareto");
  }

  /** Whether a trial with the `fixed` values is feasible as measured, and at least as good as `target`. */
  hasReached(target: number, { fixed = {} }: { fixed?: Partial<P> } = {}): boolean {
    if (!Number.isFinite(target)) refuse("target", target, "a finite number");
    return this.#json("has_reached", target, someValuesJson("fixed", fixed));
  }

  /** While there are results but none is feasible, the trial that comes nearest. */
  get nearestToFeasible(): T.Trial<P> | null {
    const trial = this.#json<WireTrial<P> | null>("nearest_to_feasible");
    return trial && readTrial(trial);
  }

  get pending(): T.Trial<P>[] {
    return this.#json("pending");
  }

  /** Every trial, at the index of its id. */
  get trials(): T.Trial<P>[] {
    return this.#trials("trials");
  }

  /** Each choice so far, in the order made. */
  get comparisons(): T.Comparison[] {
    return this.#json("comparisons");
  }

  /** The cost of the trials that are complete or failed. Without a fidelity, each costs 1. */
  get spent(): number {
    return this.#json("spent");
  }

  /** What an experiment costs. Values that leave the fidelity out are at its target. */
  cost(params: Partial<P> = {}): number {
    return this.#json("cost", someValuesJson("params", params));
  }

  get space(): T.Space {
    return this.#json("space");
  }

  /** The goal of the options, or else of the space. It throws if there are several objectives, or a target. */
  get goal(): T.Goal {
    const { goal } = this.#json<{ goal?: string | null }>("options");
    if (goal === "minimize" || goal === "maximize") return goal;
    throw new NninfError(
      "invalidInput",
      "goal: the study has several objectives or a target; see space.objectives",
    );
  }

  // Questions to the model. All but `suspects` need at least one result.

  /** With `noise`, σ is that of a new measurement rather than of the true value. */
  predict(rows: readonly P[], about: About & { noise?: boolean } = {}): T.Prediction {
    return this.#json("predict_outcome", outcomeOf(about), toJson(rows), Number(about.noise ?? false));
  }

  /** The central 95% of the same predictions. */
  intervals(rows: readonly P[], about: About & { noise?: boolean } = {}): T.Intervals {
    return this.#json("intervals_outcome", outcomeOf(about), toJson(rows), Number(about.noise ?? false));
  }

  /** The results' influences on the prediction at `params`, the largest in size first, with the rows of named campaigns. */
  explain(params: P, about: About): T.Influence<P, T.Trial<P>>[];
  explain(params: P): T.Influence<P>[];
  explain(params: P, about: About = {}): T.Influence<P, T.Trial<P>>[] {
    const entries = this.#json<T.Influence<P, WireTrial<P>>[]>(
      "explain_outcome",
      outcomeOf(about),
      toJson(params),
    );
    return entries.map((entry) => ({ ...entry, trial: readTrial(entry.trial) }));
  }

  /** What the next `ask()` without candidates maximises, at each point, on the method's own scale. */
  acquisition(rows: readonly P[]): number[] {
    return this.#json("acquisition", toJson(rows));
  }

  /** The bounds within which that ask searches each number, or null if it looks at the whole space. */
  trustRegion(): Record<string, [low: number, high: number]> | null {
    return this.#json("trust_region");
  }

  leaveOneOut(about: About = {}): T.HeldOut[] {
    return this.#json("leave_one_out_outcome", outcomeOf(about));
  }

  /** The results that the others contradict, outcome by outcome and the most doubtful first. */
  suspects(): T.Suspect[] {
    return this.#json("suspects");
  }

  /**
   * How far each campaign and cheap fidelity is trusted, and each block's offset. It needs no result. With a new
   * label `fixed`, the other labels that such an ask borrows from are campaigns too.
   */
  sources({ fixed = {} }: { fixed?: Partial<P> } = {}): T.Source[] {
    return this.#json("sources", someValuesJson("fixed", fixed));
  }

  /** The settings to use, with what to expect of them, and how far each may stray. */
  recommend(among: T.Among<P> = {}): T.Recommendation<P> {
    type Renamed = "atBounds" | "keepsConstraints";
    type Wire = Omit<T.Recommendation<P>, Renamed> & { at_bounds: string[]; keeps_constraints: boolean };
    const {
      at_bounds: atBounds,
      keeps_constraints: keepsConstraints,
      ...rest
    } = this.#json<Wire>("recommend", ...amongJson(among));
    return { ...rest, atBounds, keepsConstraints };
  }

  /**
   * The chance that one of so many more experiments truly beats the recommendation by `gain`, by default its
   * `negligible`. With several objectives, it is a gain in `outcome`, by default the first, at no loss in the others.
   */
  chanceOfGain(
    gain?: number,
    { experiments = 12, ...among }: About & T.Among<P> & { experiments?: number } = {},
  ): number {
    if (gain !== undefined && !Number.isFinite(gain)) refuse("gain", gain, "a finite number");
    checkSize("experiments", experiments, 1);
    return this.#json(
      "chance_of_gain",
      gain ?? NaN,
      experiments,
      outcomeOf({ outcome: among.outcome }),
      ...amongJson(among),
    );
  }

  /** Whether that chance is slim for the `remaining` budget, by a model that can be trusted. */
  canStop(gain: number, remaining: number, { fixed = {} }: { fixed?: Partial<P> } = {}): boolean {
    return this.#json(
      "can_stop",
      checkNumber("gain", gain),
      checkNumber("remaining", remaining),
      someValuesJson("fixed", fixed),
    );
  }

  /** The most important parameter first. */
  importance(about: About = {}): T.Importance[] {
    return this.#json("importance_outcome", outcomeOf(about));
  }

  /** Reports each change, in order, until the returned function is called. What `subscriber` throws becomes a warning. */
  subscribe(subscriber: (event: T.TrialEvent<P>) => void): () => void {
    return this.#handle.subscribe((json) => {
      const { kind, trial } = JSON.parse(json) as { kind: T.TrialEvent["kind"]; trial: WireTrial<P> };
      subscriber({ kind, trial: readTrial(trial) });
    });
  }

  /** The study as it stands, and from this moment on a queue of all its changes. */
  follow(): Feed<P> {
    return this.#handle.follow();
  }

  /** @internal The core's decisions for a run, as an `nninf_run` for the caller to free. */
  startRun(limits: object): number {
    return callForWord("run_create", this.#handle.pointer, toJson(limits));
  }

  /** The warnings since the last call, such as an added result a little out of bounds. */
  takeDiagnostics(): T.Diagnostic[] {
    return [...this.#json<T.Diagnostic[]>("take_diagnostics"), ...this.#handle.warnings.splice(0)];
  }

  /** The same, as their messages alone. */
  takeWarnings(): string[] {
    return this.takeDiagnostics().map(({ message }) => message);
  }

  /** The text of a study file. An earlier text is always a prefix of a later one. */
  save(): string {
    return callForText("save", this.#handle.pointer);
  }

  /** The complete, failed and pending trials, as a table that `readCsv` reads back. */
  toCsv(): string {
    return callForText("trials_csv", this.#handle.pointer);
  }

  /** The page of `nninf report --html`, on the study as it is at the call. It needs a result. */
  async report(options: ReportOptions<P> = {}): Promise<string> {
    return reportOn(this.save(), options);
  }

  /** @internal Calls one of the functions that only the demo uses. */
  callPrivate<Reply>(name: string, ...args: Argument[]): Reply {
    return callForJson(name, this.#handle.pointer, ...args);
  }

  /** Ends the subscriptions and frees the memory now, without waiting for garbage collection. */
  close(): void {
    this.#handle.close();
    this.#candidates = undefined;
  }

  #named(value: Result, stderr?: Result | null): { values: T.ByOutcome; stderrs: T.ByOutcome } {
    const values = byOutcome("value", value, this.#objectives);
    if (isEmpty(values)) refuse("value", value, "a number, or hold one for at least one outcome");
    return { values, stderrs: byOutcome("stderr", stderr ?? {}, this.#objectives) };
  }

  #trials(name: string, ...args: Argument[]): T.Trial<P>[] {
    return this.#json<WireTrial<P>[]>(name, ...args).map(readTrial);
  }

  #json<Reply>(name: string, ...args: Argument[]): Reply {
    return callForJson(`${name}_json`, this.#handle.pointer, ...args);
  }
}
