// One study in the worker's memory, and the changes that the visitor can make to it.
import { type Comparison, type Objective, Optimizer, type Params, type Space, type Trial } from "nninf";
import {
  type LabelCode,
  type Logbook,
  Overview,
  type Result,
  type Row,
  type RowEdit,
  Worksheet,
} from "./core";
import { objection, type Standing, standingOf } from "./results";
import { isCompared, isComputed, objectivesOf, outcomesOf } from "./space";

/** How the study stood before a change that may be taken back, for as long as no other follows. */
interface Undo {
  what: string;
  text: string;
  logbook: Logbook;
  /** After that change. */
  revision: string;
}

export interface StudyData {
  /** The text of a study file. */
  text: string;
  /** For the list of studies, which opens none of them. */
  title: string;
  results: number;
  isSample?: boolean;
  /** Version 0.2.0 of the site stored none of these. */
  logbook?: Logbook;
  amendments?: number;
  undo?: Undo;
}

export interface StudyView {
  /** Differs after every change. */
  revision: string;
  space: Space;
  /** With the goals in force, which a study's options may override. */
  objectives: readonly Objective[];
  /** Those that take numbers, so none if the objective is compared. */
  outcomes: string[];
  computed: string[];
  /** Pending, complete and failed. */
  trials: Row[];
  /** Of every trial, by its id. */
  numbers: string[];
  codes: LabelCode[];
  campaigns: string[];
  comparisons: Comparison[];
  isSample: boolean;
  /** The change that may be taken back. */
  undoable?: string;
  /** What the last change has to say, shown once. */
  remarks: string[];
}

/** Changes that are made together, or not at all. */
export interface Amendment {
  edits: RowEdit[];
  /** They are refused if one of these trials has changed, */
  seen?: Trial[];
  /** or if the study has left this revision. */
  basis?: string;
  numberColumn?: string;
  /** What to call them, if they may be taken back. */
  undoable?: string;
  remarks?: string[];
}

/** A study's text ends in a checksum of all of it, within this many characters. */
const CHECKSUM_TAIL = 12;

const outcomeOf = ({ state, values, failedOutcomes }: Trial): string =>
  JSON.stringify([state, values, failedOutcomes]);

export class Study {
  sheet: Worksheet;
  readonly #isSample: boolean;
  #amendments: number;
  #undo?: Undo;
  #remarks: string[] = [];

  constructor(
    optimizer: Optimizer,
    { logbook, isSample = false, amendments = 0, undo }: Partial<StudyData> = {},
  ) {
    this.sheet = new Worksheet(optimizer, logbook);
    this.sheet.amend();
    this.#isSample = isSample;
    this.#amendments = amendments;
    this.#undo = undo;
  }

  static open(study: string | ArrayBuffer, data?: Partial<StudyData>): Study {
    return new Study(Optimizer.load(study, { keepPending: true }), data);
  }

  get optimizer(): Optimizer {
    return this.sheet.optimizer;
  }

  get revision(): string {
    return this.optimizer.save().slice(-CHECKSUM_TAIL) + this.#amendments;
  }

  /** Adds to what the next view says. */
  remark(remarks: string[]): void {
    this.#remarks.push(...remarks);
  }

  async suggest(
    count: number,
    fixed: Params,
    signal: AbortSignal,
    onProgress: (done: number) => void,
  ): Promise<void> {
    const { length } = await this.optimizer.askAsync(count, { fixed, signal, onProgress });
    this.sheet.amend();
    if (length < count)
      this.#remarks.push(`Only ${length} untried ${length === 1 ? "setting was" : "settings were"} left.`);
  }

  /** Records a first result, or corrects or clears an earlier one that the visitor has `seen`. */
  record(id: number, outcome: string, value: Result, seen: readonly Standing[], remarks: string[]): void {
    const trial = { ...this.optimizer.trials[id], number: this.#numberOf(id) };
    const refusal = objection(trial, outcome, value, seen);
    if (refusal) throw new Error(refusal);
    if ((value ?? "pending") === standingOf(trial, outcome)) return;
    const undoable = value === null ? `clearing the ${outcome} of experiment ${trial.number}` : undefined;
    this.amend({
      edits: [{ trial: id, results: [{ outcome, value, stderr: trial.stderrs?.[outcome] }] }],
      undoable,
      remarks,
    });
  }

  remove(trial: Trial): void {
    this.#requireUnchanged([trial]);
    this.#undoably(`removing experiment ${this.#numberOf(trial.id)}`, () =>
      trial.state === "pending" ? this.optimizer.cancel(trial.id) : this.optimizer.retract(trial.id),
    );
  }

  amend({ edits, seen = [], basis, numberColumn, undoable, remarks = [] }: Amendment): void {
    if (basis !== undefined && basis !== this.revision)
      throw new Error("The study changed in the meantime, so the rows were not added. Bring them in again.");
    this.#requireUnchanged(seen);
    this.remark(remarks);
    if (edits.length === 0) return;
    this.#undoably(undoable, () => {
      if (numberColumn) this.sheet.logbook = { ...this.sheet.logbook, numberColumn };
      this.sheet.amend(edits);
      this.#amendments++;
    });
  }

  /** `basis` is the space that the visitor has edited. */
  changeSpace(space: Space, soFar: Params, basis: Space): void {
    if (JSON.stringify(basis) !== JSON.stringify(this.optimizer.space))
      throw new Error("Another tab changed the ranges first. Check the form, and save it again.");
    this.optimizer.changeSpace(space, soFar);
  }

  addCampaign(name: string, table: ArrayBuffer): void {
    const { text, warnings } = this.sheet.withCampaign(name, table);
    this.#undoably(`adding ${name}`, () => this.#become(text, this.sheet.logbook));
    this.remark(warnings);
  }

  removeCampaign(name: string): void {
    this.#undoably(`removing ${name}`, () =>
      this.#become(this.sheet.withoutCampaign(name), this.sheet.logbook),
    );
  }

  undo(basis: string): void {
    const undo = this.#validUndo();
    if (undo?.revision !== basis) throw new Error("The study has changed since, so nothing was undone.");
    this.#become(undo.text, undo.logbook);
    this.#amendments++;
    this.remark([`Undone: ${undo.what}.`]);
  }

  view(): StudyView {
    const { space, comparisons } = this.optimizer;
    const overview = new Overview(this.optimizer);
    const objectives = objectivesOf(space);
    const hasOneDirection = objectives.length === 1 && objectives[0].goal !== "target";
    const outcomes = isCompared(space) ? [] : outcomesOf(space);
    return {
      revision: this.revision,
      space,
      objectives: hasOneDirection ? [{ ...objectives[0], goal: this.optimizer.goal }] : objectives,
      outcomes: outcomes.filter((name) => !isComputed(space, name)),
      computed: outcomes.filter((name) => isComputed(space, name)),
      trials: this.sheet.rows(),
      numbers: this.sheet.logbook.entries.map(({ number }) => number),
      codes: overview.labelCodes(),
      campaigns: overview.campaigns(),
      comparisons,
      isSample: this.#isSample,
      undoable: this.#validUndo()?.what,
      remarks: [...new Set([...this.#remarks.splice(0), ...this.takeWarnings()])],
    };
  }

  /** With the visitor's own numbers for the experiments. */
  takeWarnings(): string[] {
    return this.optimizer
      .takeDiagnostics()
      .map(({ trial, message, detail }) =>
        trial === undefined || detail === message
          ? message
          : `Experiment ${this.#numberOf(trial)}: ${detail}`,
      );
  }

  save(): StudyData {
    const { space, trials } = this.optimizer;
    const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(", ");
    return {
      text: this.optimizer.save(),
      title: `${this.#isSample ? "Sample: " : ""}${names(objectivesOf(space))} from ${names(space.parameters)}`,
      results: trials.filter(({ state }) => state === "complete").length,
      isSample: this.#isSample,
      logbook: this.sheet.logbook,
      amendments: this.#amendments,
      undo: this.#validUndo(),
    };
  }

  close(): void {
    this.optimizer.close();
  }

  #numberOf(id: number): string {
    return this.sheet.logbook.entries[id].number;
  }

  #requireUnchanged(seen: Trial[]): void {
    const { trials } = this.optimizer;
    const changed = seen.find((trial) => outcomeOf(trial) !== outcomeOf(trials[trial.id]));
    if (changed)
      throw new Error(
        `Experiment ${this.#numberOf(changed.id)} changed in the meantime, so nothing was recorded.`,
      );
  }

  #undoably(what: string | undefined, change: () => void): void {
    const before = { text: this.optimizer.save(), logbook: this.sheet.logbook };
    change();
    this.#undo = what === undefined ? undefined : { what, ...before, revision: this.revision };
  }

  #validUndo(): Undo | undefined {
    return this.#undo?.revision === this.revision ? this.#undo : undefined;
  }

  #become(text: string, logbook: Logbook): void {
    const next = new Worksheet(Optimizer.load(text, { keepPending: true }), logbook);
    this.close();
    this.sheet = next;
  }
}
