export type Goal = "minimize" | "maximize";

/** Something that an experiment measures. */
interface Outcome {
  name: string;
  /** Results vary between runs, so a point may be worth repeating. */
  noisy?: boolean;
  /** What is physically possible, with null for an open end. */
  range?: readonly [low: number | null, high: number | null];
  /** If given, it is computed from the settings, and never told. */
  formula?: string;
}

export interface Objective extends Outcome {
  goal?: Goal | "target";
  /** The value to come close to, for the goal "target". */
  target?: number;
  /** The worst value that is still of interest. */
  threshold?: number;
  /** It gets choices between trials in place of numbers: see `Optimizer.prefer`. */
  compared?: boolean;
  /** Against the other objectives, where `Optimizer.recommend` picks a trade-off. */
  weight?: number;
}

/** A bound that a measured outcome must keep. */
export interface OutcomeConstraint extends Outcome {
  op: "<=" | ">=";
  value: number;
}

/** A value of a choice. */
type Listed = string | number | boolean;

/** They hold if each named parameter is active and has one of its values here. */
export type Conditions = Readonly<Record<string, Listed | readonly Listed[]>>;

export type Parameter = {
  name: string;
  /** It is active only if these hold, which name earlier parameters. */
  when?: Conditions;
  /** Where the best is expected. It steers the first trials, and fades as results come in. */
  guess?: Listed | readonly number[];
  /**
   * A fidelity is how cheaply an experiment is run. A block, such as a plate, shifts results, and is never chosen.
   * All the trials of one ask share the value of a "batch".
   */
  role?: "setting" | "fidelity" | "block" | "batch";
  /** In use it is held only to ± this, so `Optimizer.recommend` judges the mean over that range. */
  tolerance?: number;
  /** For people to read. */
  unit?: string;
  /** Of a fidelity: only results at this value are the real thing. */
  target?: Listed;
  /** Of a fidelity's values. Without them, a number costs its share of the target. */
  costs?: readonly number[];
} & (
  | { type: "real" | "integer"; low: number; high: number; log?: boolean; step?: number }
  | { type: "ordinal"; values: readonly number[] }
  | {
      type: "choice";
      values: readonly Listed[];
      descriptors?: Descriptors;
      properties?: Readonly<Record<string, readonly number[]>>;
    }
  | { type: "boolean" }
  | { type: "array"; shape: readonly number[]; low: number; high: number }
);

/** A row for each value of a choice, with null or NaN for a missing number; or the summary of a large table. */
export type Descriptors = readonly ArrayLike<number | null>[] | { readonly fingerprint: string };

/** Σ coefficient · parameter, related to `value`. */
export interface Constraint {
  terms: Record<string, number>;
  op: "<=" | ">=" | "==";
  value: number;
}

/** A combination of values that is never suggested. */
export interface Forbidden {
  forbid: Conditions;
}

/** At most so many of the named parameters differ from 0. */
export interface AtMostNonzero {
  at_most: number;
  nonzero: readonly string[];
}

/** The content of a space file. */
export interface Space {
  objectives?: readonly Objective[];
  outcome_constraints?: readonly OutcomeConstraint[];
  parameters: readonly Parameter[];
  constraints?: readonly (Constraint | Forbidden | AtMostNonzero | { formula: string })[];
}

/** A value for each active parameter, by name. */
export type Params = Record<string, number | string | boolean | number[]>;

/** Numbers by outcome. One that is absent or null may be told later. NaN or an infinity says that it failed. */
export type ByOutcome =
  Readonly<Record<string, number | null | undefined>> | ReadonlyMap<string, number | null>;

/** The library checks the name. Those listed here are only for completion. */
export type Method = "auto" | "nn-inf" | "gp-inf" | "gp-lcb" | "gp-ei" | "gp-mpi" | "random" | (string & {});

/** Settings of the paper's method, `nn-inf`. */
export interface PaperOptions {
  hidden?: readonly number[];
  activation?: "relu" | "tanh" | "silu" | "sine";
  rank?: number;
  hessianSamples?: number;
  influenceSamples?: number;
}

export interface Options {
  /** Overrides the goal of the space's one objective. */
  goal?: Goal;
  seed?: number;
  method?: Method;
  /** How many trials are spread over the space before the model takes over. */
  initialSamples?: number;
  /** The weight of exploration in mean − √β σ. */
  beta?: number;
  schedule?: "constant" | "growing";
  paper?: PaperOptions;
  /** A network of your own: one to copy, or one that runs outside nninf. */
  network?: Network | ExternalNetwork;
  /** An earlier campaign, or several by name. */
  pretrain?: Campaign | Readonly<Record<string, Campaign>>;
}

/** A list of layers, and the bytes of a safetensors file. */
export interface Network {
  layers: object;
  weights: ArrayBuffer | Uint8Array;
}

/** A row of numbers for each of some points, one row after another. */
export interface Batch<Values = ArrayLike<number>> {
  rows: number;
  columns: number;
  values: Values;
}

/** Any model that answers at once. It sees an array flattened, and a 0 or 1 for each value of a choice. */
export interface ExternalNetwork {
  /** Groups of features, such as the activations of a few layers. */
  features(inputs: Batch<Float64Array>): readonly Batch[];
  /** The gradient by the inputs of the sum of weights times features. */
  gradients?(inputs: Batch<Float64Array>, weights: Batch<Float64Array>[]): Batch;
}

/** Results in their own units, ranges and labels. They may lack some of the parameters and outcomes. */
export type Campaign = readonly {
  params: Params;
  value?: number | null;
  values?: Readonly<Record<string, number | null>>;
}[];

/** One experiment, as it stood when this copy was made. */
export interface Trial<P = Params> {
  id: number;
  state: "pending" | "complete" | "failed" | "cancelled" | "retracted";
  params: P;
  /** The objective's, if there is just one and it has been told. */
  value: number | null;
  stderr: number | null;
  /** Each outcome that has been told. All are finite. */
  values: Record<string, number>;
  /** Absent unless an outcome has a standard error. */
  stderrs?: Record<string, number>;
  /** The outcomes that were told as NaN or an infinity. Absent if none was, or if the whole trial failed. */
  failedOutcomes?: string[];
  /** Why it failed. Absent unless a cause was given. */
  failure?: string;
  /** Why it was asked for. Absent if it was added. */
  reason?:
    | "opening design"
    | "earlier campaign"
    | "near the guess"
    | "comparing fidelities"
    | "screening"
    | "near the best"
    | "along the front"
    | "meeting the constraints"
    | "another basin"
    | "exploring"
    | "beyond the values tried"
    | "the best guess" // only in a study stored by 0.2.0
    | "a challenger"
    | "an even match"
    | "a variation"
    | "checking a result"
    | "a repeat"
    | "at random"
    | (string & {});
}

export interface CompleteTrial<P = Params> extends Trial<P> {
  value: number;
}

/** An experiment that was not asked for. With no value it is pending. NaN or an infinity is a failure. */
export interface Experiment<P = Params> {
  params: P;
  value?: number | null;
  stderr?: number | null;
  /** In place of `value`, */
  values?: ByOutcome;
  /** and of `stderr`. */
  stderrs?: ByOutcome;
  /** The same as NaN in `values`, so that a trial can be added. */
  failedOutcomes?: readonly string[];
  /** It may be of an earlier space, with other ranges and labels. Outside this one it teaches, but is never the best. */
  earlier?: boolean;
}

export interface TrialEvent<P = Params> {
  /** `improved` follows `told` or `added` when a feasible trial beats every other, or joins the front. */
  kind: "asked" | "added" | "told" | "failed" | "cancelled" | "retracted" | "improved" | "preferred";
  trial: Trial<P>;
}

/** What a feed gives. Later releases may add kinds. To keep a mirror, store each `trial` under its id. */
export interface Change<P = Params> {
  /** `offered`: a reopened study has handed out the trial again. `updated`: the last change altered it too. */
  kind: TrialEvent["kind"] | "offered" | "updated" | "space_changed";
  trial: Trial<P> | null;
  /** Of `preferred`. */
  losers?: number[];
  /** Of `space_changed`. */
  space?: Space;
}

/** One entry for each point, in the outcome's units. */
export interface Prediction {
  mean: number[];
  sigma: number[];
}

/** The central 95% of the prediction at each point. It may be skewed, and keeps within the outcome's range. */
export interface Intervals {
  low: number[];
  high: number[];
}

/** How much higher a prediction is with this trial's result than it would be without it. */
export interface Influence<P = Params, Cause = CompleteTrial<P>> {
  trial: Cause;
  influence: number;
  /** For a compared objective it is that of one choice, which `trial` won against these. */
  losers?: Trial<P>[];
  /** If set, `trial` is a row of this earlier campaign, and its id is the row's position there. */
  campaign?: string;
}

/** What the model of one outcome makes of an earlier campaign, a cheap fidelity, a block or drift. */
export interface Source {
  kind: "campaign" | "fidelity" | "block" | "drift";
  /** A campaign's, or the value of a fidelity or a block, */
  name: string;
  /** and the parameter that has that value. */
  parameter: string;
  outcome: string;
  results: number;
  /** Of a campaign or a fidelity: its correlation with the outcome, from −1 to 1. */
  trust: number | null;
  /** How much higher a block reads than the average result. */
  offset: number | null;
  /** False while there are too few results, and `trust` is only assumed. */
  tested: boolean;
}

/** The settings that the model expects to be best, tried or not. */
export interface Recommendation<P = Params> {
  params: P;
  /** By outcome. */
  expected: Record<string, number>;
  /** The central 95% of each outcome's true value. */
  intervals: Record<string, [low: number, high: number]>;
  /** What does about as well: `[low, high]` for a number, and the values of a choice. */
  window: Record<string, Listed[]>;
  /** The settings whose range should be widened. */
  atBounds: string[];
  /** By objective, the loss that a window allows. */
  negligible: Record<string, number>;
  /** With 95% confidence. If not, no settings do, and these come nearest. */
  keepsConstraints: boolean;
}

/** Where advice looks: at the points with the `fixed` values, or among `candidates` and the results. */
export interface Among<P = Params> {
  fixed?: Partial<P>;
  candidates?: readonly Partial<P>[];
}

/** One choice among trials, by their ids. */
export interface Comparison {
  winner: number;
  losers: number[];
}

/** A result beside what the other results predict for it, measurement noise included. */
export interface HeldOut {
  id: number;
  value: number;
  mean: number;
  sigma: number;
}

/** A result that the others contradict. */
export interface Suspect extends HeldOut {
  outcome: string;
}

/** A parameter's share of the variation in the model's predictions. */
export interface Importance {
  name: string;
  share: number;
}

/** An error or a warning as data: what is wrong or doubtful, and where. */
export interface Diagnostic {
  /** For a program to test, such as `out_of_range`. */
  code: string;
  message: string;
  /** The message without the place that leads it, such as "trial 3: ". */
  detail: string;
  /** The path to the argument or the key, such as `parameters[2].low`. */
  field?: string;
  /** Of a table or a study, from 1. */
  line?: number;
  /** Of a table, by its name. */
  column?: string;
  trial?: number;
}
