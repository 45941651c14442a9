// One study in the worker's memory, and the changes that the visitor can make to it.
import {
  type Comparison,
  type Experiment,
  type Objective,
  Optimizer,
  type Params,
  type Space,
  type Trial,
} from "nninf";
import { type Edit, isLive, objection, type Reading, readingsOf, type Standing, standingOf } from "./results";
import { inRanges, isCompared, objectivesOf, outcomesOf } from "./space";

export interface StudyData {
  /** The text of a study file. */
  text: string;
  /** For the list of studies, which opens none of them. */
  title: string;
  results: number;
  isSample?: boolean;
}

export interface StudyView {
  /** Differs after every change. */
  revision: string;
  space: Space;
  /** With the goals in force, which a study's options may override. */
  objectives: readonly Objective[];
  /** Those that take numbers, so none if the objective is compared. */
  outcomes: string[];
  /** Pending, complete and failed. */
  trials: Trial[];
  comparisons: Comparison[];
  isSample: boolean;
  /** What the last change has to say, shown once. */
  remarks: string[];
}

/** Changes that are made together, or not at all. */
export interface Amendment {
  edits: Edit[];
  additions?: Experiment[];
  /** The revision that they were worked out for, if no other will do. */
  basis?: string;
  remarks?: string[];
}

/** A study's text ends in a checksum of all of it, within this many characters. */
const CHECKSUM_TAIL = 12;

export class Study {
  #remarks: string[] = [];

  constructor(
    readonly optimizer: Optimizer,
    private readonly isSample = false,
  ) {}

  static open(study: string | ArrayBuffer, isSample?: boolean): Study {
    return new Study(Optimizer.load(study, { keepPending: true }), isSample);
  }

  get revision(): string {
    return this.optimizer.save().slice(-CHECKSUM_TAIL);
  }

  /** Adds to what the next view says. */
  remark(remarks: string[]): void {
    this.#remarks.push(...remarks);
  }

  async suggest(
    count: number,
    fixed: Params | undefined,
    signal: AbortSignal,
    onProgress: (done: number) => void,
  ): Promise<void> {
    const { length } = await this.optimizer.askAsync(count, { fixed, signal, onProgress });
    if (length < count)
      this.#remarks.push(`Only ${length} untried ${length === 1 ? "setting was" : "settings were"} left.`);
  }

  /** Records a first result, or corrects an earlier one that the visitor has `seen`. */
  record(id: number, outcome: string, value: Reading["value"], seen: readonly Standing[]): void {
    const trial = this.optimizer.trials[id];
    const refusal = objection(trial, outcome, value, seen);
    if (refusal) throw new Error(refusal);
    if (value === standingOf(trial, outcome)) return;
    const { space } = this.optimizer;
    const stderr = readingsOf(trial, outcomesOf(space)).get(outcome)?.stderr;
    this.#edit({ trial, readings: new Map([[outcome, { value, stderr }]]) }, space);
  }

  remove(trial: Trial): void {
    this.#requireUnchanged([trial]);
    this.#withdraw(trial);
  }

  amend({ edits, additions = [], basis, remarks = [] }: Amendment): void {
    if (basis !== undefined && basis !== this.revision)
      throw new Error("The study changed in the meantime, so the table was not added. Bring it in again.");
    this.#requireUnchanged(edits.map(({ trial }) => trial));
    this.remark(remarks);
    const { space } = this.optimizer;
    for (const edit of edits) this.#edit(edit, space);
    this.optimizer.addAll(additions);
  }

  view(): StudyView {
    const { space, trials, comparisons } = this.optimizer;
    const objectives = objectivesOf(space);
    const hasOneDirection = objectives.length === 1 && objectives[0].goal !== "target";
    return {
      revision: this.revision,
      space,
      objectives: hasOneDirection ? [{ ...objectives[0], goal: this.optimizer.goal }] : objectives,
      outcomes: isCompared(space) ? [] : outcomesOf(space),
      trials: trials.filter(isLive),
      comparisons,
      isSample: this.isSample,
      remarks: [...new Set([...this.#remarks.splice(0), ...this.optimizer.takeWarnings()])],
    };
  }

  save(): StudyData {
    const { space, trials } = this.optimizer;
    const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(", ");
    return {
      text: this.optimizer.save(),
      title: `${this.isSample ? "Sample: " : ""}${names(objectivesOf(space))} from ${names(space.parameters)}`,
      results: trials.filter(({ state }) => state === "complete").length,
      isSample: this.isSample,
    };
  }

  close(): void {
    this.optimizer.close();
  }

  #requireUnchanged(seen: Trial[]): void {
    const { trials } = this.optimizer;
    const changed = seen.find((trial) => JSON.stringify(trial) !== JSON.stringify(trials[trial.id]));
    if (changed)
      throw new Error(`Experiment ${changed.id} changed in the meantime, so nothing was recorded.`);
  }

  #withdraw({ id, state }: Trial): void {
    if (state === "pending") this.optimizer.cancel(id);
    else this.optimizer.retract(id);
  }

  /** A trial's settings never change, so other settings make a new trial, which takes over the results. */
  #edit({ trial, params, readings = new Map() }: Edit, space: Space): void {
    const outcomes = outcomesOf(space);
    const undoesFailure = trial.state === "failed" && !trial.failedOutcomes && readings.size > 0;
    const all = [...new Map([...(undoesFailure ? [] : readingsOf(trial, outcomes)), ...readings])];

    let { id } = trial;
    if (params || trial.state !== "pending") this.#withdraw(trial);
    if (params) {
      [{ id }] = this.optimizer.addAll([{ params, earlier: !inRanges(space, params) }]);
      this.#remarks.push(`With its new settings, experiment ${trial.id} is now number ${id}.`);
    }
    if (all.filter(([, { value }]) => value === "failed").length === outcomes.length) {
      this.optimizer.fail(id, trial.failure);
    } else if (all.length > 0) {
      const values = new Map(all.map(([name, { value }]) => [name, value === "failed" ? NaN : value]));
      this.optimizer.tell(id, values, new Map(all.map(([name, { stderr }]) => [name, stderr ?? null])));
    }
  }
}
