import {
  type Goal,
  type HeldOut,
  type Importance,
  Optimizer,
  type Params,
  readCsv,
  type Space,
  type Trial,
} from "nninf";
import { objection, type Outcome, type Standing } from "./outcome";

export interface StudyData {
  /** The text of a study file. */
  text: string;
  /** For the list of studies, which opens none of them. */
  title: string;
  results: number;
}

export interface StudyView {
  space: Space;
  objective: string;
  goal: Goal;
  /** Pending, complete and failed. */
  trials: Trial[];
  best: Trial | null;
  /** What the last change has to say, shown once. */
  remarks: string[];
}

export interface Findings {
  importance: Importance[];
  heldOut: HeldOut[];
}

const isLive = ({ state }: Trial): boolean => state !== "cancelled" && state !== "retracted";

/** The pages show one number for each trial, and take higher or lower for better. */
function unshownOutcomes({
  objectives = [],
  outcome_constraints: constraints = [],
}: Space): string | undefined {
  if (objectives.length > 1) return "several objectives";
  if (constraints.length > 0) return "outcome constraints";
  return objectives[0]?.goal === "target" ? "a target" : undefined;
}

/** They show the same parameters for every trial. */
function unshownParameters({ parameters }: Space, trials: Trial[]): string | undefined {
  if (parameters.some(({ when }) => when)) return "conditional parameters";
  const hasMore = ({ params }: Trial): boolean => Object.keys(params).length > parameters.length;
  return trials.some(hasMore) ? "trials with a parameter that was since dropped" : undefined;
}

function refusalOf({ space, trials }: Optimizer): string | undefined {
  const outcomes = unshownOutcomes(space);
  if (outcomes) return `${outcomes}, but the demo can only minimise or maximise one outcome`;
  const parameters = unshownParameters(space, trials);
  return parameters && `${parameters}, but the demo can only show the same parameters for every experiment`;
}

export class Study {
  #remarks: string[] = [];

  constructor(readonly optimizer: Optimizer) {
    const refusal = refusalOf(optimizer);
    if (!refusal) return;
    optimizer.close();
    throw new Error(`This file has ${refusal}. Use the nninf command, or the Python or JavaScript package.`);
  }

  static open(study: string | ArrayBuffer): Study {
    return new Study(Optimizer.load(study, { keepPending: true }));
  }

  /** Adds to what the next view says. */
  remark(remarks: string[]): void {
    this.#remarks.push(...remarks);
  }

  suggest(count: number): void {
    const { length } = this.optimizer.ask(count);
    if (length < count)
      this.#remarks.push(`Only ${length} untried ${length === 1 ? "setting was" : "settings were"} left.`);
  }

  /** Records a first outcome, or corrects an earlier one that the visitor has `seen`. */
  record(id: number, outcome: Outcome, seen: readonly Standing[]): void {
    const trial = this.optimizer.trials[id];
    const refusal = objection(trial, outcome, seen);
    if (refusal) throw new Error(refusal);
    const { state, value, stderr } = trial;
    if (outcome === value) return;
    if (state === "complete" || state === "failed") this.optimizer.retract(id);
    if (outcome === "failed") this.optimizer.fail(id);
    else if (outcome !== "removed") this.optimizer.tell(id, outcome, stderr);
    else if (state === "pending") this.optimizer.cancel(id);
  }

  /**
   * Adds a table's rows. So that an exported table can be filled in and brought back, a row that repeats a
   * trial is left out, and one that gives a pending trial its result fills it in.
   */
  merge(table: string | ArrayBuffer): void {
    const { space, trials } = this.optimizer;
    const { experiments, warnings } = readCsv(space, table);
    const settingsOf = (params: Params): string =>
      JSON.stringify(space.parameters.map(({ name }) => params[name]));
    const unmatched = new Map<string, Trial[]>();
    for (const trial of trials.filter(isLive)) {
      const settings = settingsOf(trial.params);
      if (!unmatched.get(settings)?.push(trial)) unmatched.set(settings, [trial]);
    }
    const claim = (params: Params, fits: (trial: Trial) => boolean): Trial | undefined => {
      const peers = unmatched.get(settingsOf(params)) ?? [];
      const index = peers.findIndex(fits);
      return index < 0 ? undefined : peers.splice(index, 1)[0];
    };

    const news = experiments.filter(({ params, value = null }) => {
      // A blank result says nothing new about a trial, whatever has become of it since.
      return !claim(
        params,
        (trial) => value === null || Object.is(value, trial.state === "failed" ? NaN : trial.value),
      );
    });
    const additions = news.filter(({ params, value, stderr }) => {
      const waiting = claim(params, ({ state }) => state === "pending");
      if (waiting) this.optimizer.tell(waiting, value ?? NaN, stderr);
      return !waiting;
    });
    this.optimizer.addAll(additions);

    const counts = [
      [additions.length, "added"],
      [news.length - additions.length, "filled in"],
      [experiments.length - news.length, "already here"],
    ].filter(([count]) => count !== 0);
    this.#remarks.push(`Rows: ${counts.map((pair) => pair.join(" ")).join(", ") || "none"}.`, ...warnings);
  }

  findings(): Findings {
    return { importance: this.optimizer.importance(), heldOut: this.optimizer.leaveOneOut() };
  }

  view(): StudyView {
    const { space, goal, trials, best } = this.optimizer;
    const remarks = [...this.#remarks.splice(0), ...this.optimizer.takeWarnings()];
    return {
      space,
      goal,
      objective: space.objectives?.[0].name ?? "value",
      trials: trials.filter(isLive),
      best,
      remarks,
    };
  }

  save(): StudyData {
    const { space, trials } = this.optimizer;
    return {
      text: this.optimizer.save(),
      title: `${space.objectives?.[0].name ?? "value"} from ${space.parameters.map(({ name }) => name).join(", ")}`,
      results: trials.filter(({ state }) => state === "complete").length,
    };
  }

  close(): void {
    this.optimizer.close();
  }
}
