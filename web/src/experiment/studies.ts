// The worker's side of the experiment view. Each study is stored under an id of its own.
import { entries, update } from "idb-keyval";
import {
  type DraftOptions,
  draftSpace,
  Optimizer,
  type Params,
  type Space,
  tableColumns,
  type Trial,
} from "nninf";
import { randomId, revise, type Stored } from "../engine/record";
import { Saved } from "../engine/saved";
import { Overview, type Result, type Return, Worksheet } from "./core";
import { insightInto, verdictOf } from "./questions";
import type { Standing } from "./results";
import { type Amendment, Study, type StudyData, type StudyView } from "./study";

export interface Listing {
  id: string;
  title: string;
  results: number;
  changed: number;
}

const PREFIX = "study:";
const opened = new Map<string, Saved<StudyData, StudyView, Study>>();
let suggesting: AbortController | undefined;

function open(data?: StudyData): Study {
  if (!data) throw new Error("This browser holds no such study.");
  const study = Study.open(data.text, data);
  study.optimizer.takeWarnings(); // `keep` has passed them on
  return study;
}

function saved(id: string): Saved<StudyData, StudyView, Study> {
  const study = opened.get(id) ?? new Saved(PREFIX + id, open, (data) => keep(Study.open(data.text, data)));
  opened.set(id, study);
  return study;
}

async function keep(study: Study): Promise<string> {
  const id = randomId();
  const data = study.save();
  const { remarks } = study.view();
  study.close();
  await saved(id).replace(data);
  saved(id).model.remark(remarks);
  return id;
}

/** Keeps the text of a study file as a new study. */
export const shelve = (text: string): Promise<string> => keep(Study.open(text));

/** The table that a new study begins with. */
interface Beginning {
  file: Blob;
  sheet?: string;
  /** Whether a long list of rows without a result is under way. */
  keepsCandidates: boolean;
  isSample?: boolean;
}

async function rowsIn(space: Space | string, table: Blob, sheet?: string): Promise<Return> {
  const content = await table.arrayBuffer();
  const optimizer = new Optimizer(space);
  try {
    return new Worksheet(optimizer).matchTable(content, sheet);
  } finally {
    optimizer.close();
  }
}

async function create(space: Space | string, beginning?: Beginning): Promise<string> {
  const rows = beginning && (await rowsIn(space, beginning.file, beginning.sheet));
  const optimizer = new Optimizer(space, { seed: Math.floor(Math.random() * 2 ** 31) });
  const study = new Study(optimizer, { isSample: beginning?.isSample });
  if (rows) {
    const { additions, candidates, numberColumn, warnings } = rows;
    const leavesOut = candidates.length > 0 && !beginning.keepsCandidates;
    const remarks = leavesOut
      ? [`${candidates.length} rows without a result were left out.`, ...warnings]
      : warnings;
    study.amend({ edits: leavesOut ? additions : [...additions, ...candidates], numberColumn, remarks });
  }
  return keep(study);
}

/** The study once the changes that are under way have been made. */
async function settled(id: string): Promise<Study> {
  await saved(id).latest();
  return saved(id).model;
}

export const studies = {
  /** Returns the new study's id. */
  create,

  /** The same, from a space file or a study file. Anything else gives no id. */
  async createFrom(file: Blob): Promise<string | undefined> {
    const text = await file.text();
    if (/^\W*nninf_study/.test(text)) return keep(Study.open(await file.arrayBuffer()));
    return /^\s*\{/.test(text) ? create(text) : undefined;
  },

  outline: async (table: Blob, sheet?: string) => tableColumns(await table.arrayBuffer(), { sheet }),
  draft: async (table: Blob, options: DraftOptions) => draftSpace(await table.arrayBuffer(), options),
  async countRows(space: Space, table: Blob, sheet?: string) {
    const { additions, candidates } = await rowsIn(space, table, sheet);
    return { rows: additions.length + candidates.length, candidates: candidates.length };
  },

  async list(): Promise<Listing[]> {
    const records = new Map(await entries<string, Stored<StudyData>>().catch(() => []));
    // Memory may hold studies that storage has lost.
    for (const study of opened.values()) {
      const record = await study.latest();
      if (record) records.set(study.key, record);
    }
    return [...records]
      .flatMap(([key, { changed, data }]) =>
        key.startsWith(PREFIX) && data
          ? { id: key.slice(PREFIX.length), changed, title: data.title, results: data.results }
          : [],
      )
      .sort((a, b) => b.changed - a.changed);
  },

  async remove(id: string): Promise<void> {
    await update<Stored<StudyData>>(PREFIX + id, (stored) => revise(stored));
    opened.delete(id);
  },

  read: (id: string) => saved(id).read(),
  /** If it is stopped, the study stays as it was. */
  suggest(id: string, count: number, fixed: Params, onProgress: (done: number) => void) {
    const { signal } = (suggesting = new AbortController());
    return saved(id).change((study) =>
      study
        .suggest(count, fixed, signal, (done) => onProgress(done))
        .catch((error: unknown) => {
          if (!signal.aborted) throw error;
        }),
    );
  },
  stopSuggesting: () => suggesting?.abort(),
  typedResult: (id: string, outcome: string, text: string) =>
    saved(id).model.sheet.typedResult(outcome, text),
  record: (id: string, trial: number, outcome: string, value: Result, seen: Standing[], remarks: string[]) =>
    saved(id).change((study) => study.record(trial, outcome, value, seen, remarks)),
  amend: (id: string, amendment: Amendment) => saved(id).change((study) => study.amend(amendment)),
  undo: (id: string, basis: string) => saved(id).change((study) => study.undo(basis)),
  removeTrial: (id: string, trial: Trial) => saved(id).change((study) => study.remove(trial)),
  changeSpace: (id: string, space: Space, soFar: Params, basis: Space) =>
    saved(id).change((study) => study.changeSpace(space, soFar, basis)),
  addCampaign: (id: string, table: File) =>
    saved(id).change(async (study) => study.addCampaign(table.name, await table.arrayBuffer())),
  removeCampaign: (id: string, name: string) => saved(id).change((study) => study.removeCampaign(name)),

  /** What a table would change, */
  async matchTable(id: string, table: Blob, sheet?: string) {
    const content = await table.arrayBuffer();
    const study = await settled(id);
    return { ...study.sheet.matchTable(content, sheet), basis: study.revision };
  },

  /** and pasted cells. */
  async matchCells(id: string, clipboard: string, trials: number[], outcomes: string[]) {
    const study = await settled(id);
    return { ...study.sheet.matchCells(clipboard, trials, outcomes), basis: study.revision };
  },

  verdict: async (id: string) => verdictOf((await settled(id)).sheet),
  insight: async (id: string, outcome: string) => insightInto((await settled(id)).optimizer, outcome),
  recipe: async (id: string, fixed: Params) => new Overview((await settled(id)).optimizer).recipe(fixed),
  report: async (id: string, fixed: Params) => (await settled(id)).sheet.report(fixed),
  csv: (id: string) => saved(id).model.sheet.csv(),
  text: (id: string) => saved(id).model.optimizer.save(),
};
