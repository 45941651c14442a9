// The worker's side of the experiment view. Each study is stored under an id of its own.
import { entries, update } from "idb-keyval";
import {
  type DraftOptions,
  draftSpace,
  type Experiment,
  Optimizer,
  type Params,
  readCsv,
  type Space,
  tableColumns,
  type Trial,
} from "nninf";
import { randomId, revise, type Stored } from "../engine/record";
import { Saved } from "../engine/saved";
import { matchRows } from "./matching";
import { insightInto, verdictOf } from "./questions";
import type { Reading, Standing } from "./results";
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
  const study = Study.open(data.text, data.isSample);
  study.optimizer.takeWarnings(); // `keep` has passed them on
  return study;
}

function saved(id: string): Saved<StudyData, StudyView, Study> {
  const study = opened.get(id) ?? new Saved(PREFIX + id, open, ({ text }) => shelve(text));
  opened.set(id, study);
  return study;
}

async function keep(study: Study, remarks: string[] = []): Promise<string> {
  const id = randomId();
  const data = study.save();
  const warnings = study.optimizer.takeWarnings();
  study.close();
  await saved(id).replace(data);
  saved(id).model.remark([...remarks, ...warnings]);
  return id;
}

/** Keeps the text of a study file as a new study. */
export const shelve = (text: string): Promise<string> => keep(Study.open(text));

/** What a new study begins with. */
interface Beginning {
  experiments?: Experiment[];
  remarks?: string[];
  isSample?: boolean;
}

async function create(
  space: Space | string,
  { experiments = [], remarks = [], isSample }: Beginning = {},
): Promise<string> {
  const optimizer = new Optimizer(space, { seed: Math.floor(Math.random() * 2 ** 31) });
  optimizer.addAll(experiments);
  return keep(new Study(optimizer, isSample), remarks);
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
  rows: async (space: Space, table: Blob, sheet?: string) =>
    readCsv(space, await table.arrayBuffer(), { sheet }),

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
  suggest(id: string, count: number, fixed: Params | undefined, onProgress: (done: number) => void) {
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
  record: (id: string, trial: number, outcome: string, value: Reading["value"], seen: Standing[]) =>
    saved(id).change((study) => study.record(trial, outcome, value, seen)),
  amend: (id: string, amendment: Amendment) => saved(id).change((study) => study.amend(amendment)),
  removeTrial: (id: string, trial: Trial) => saved(id).change((study) => study.remove(trial)),
  changeSpace: (id: string, space: Space, soFar: Params) =>
    saved(id).change(({ optimizer }) => optimizer.changeSpace(space, soFar)),

  /** What a table would change. */
  async match(id: string, table: Blob, sheet?: string) {
    const content = await table.arrayBuffer();
    const { optimizer, revision } = await settled(id);
    const { experiments, warnings } = readCsv(optimizer.space, content, { sheet });
    return { ...matchRows(optimizer.space, optimizer.trials, experiments), warnings, basis: revision };
  },

  verdict: async (id: string) => verdictOf((await settled(id)).optimizer),
  insight: async (id: string, outcome: string) => insightInto((await settled(id)).optimizer, outcome),
  csv: (id: string) => saved(id).model.optimizer.toCsv(),
  text: (id: string) => saved(id).model.optimizer.save(),
};
