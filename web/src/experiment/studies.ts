// The worker's side of the experiment view. Each study is stored under an id of its own.
import { entries, update } from "idb-keyval";
import { Optimizer, type Space } from "nninf";
import { randomId, revise, type Stored } from "../engine/record";
import { Saved } from "../engine/saved";
import type { Outcome, Standing } from "./outcome";
import { Study, type StudyData, type StudyView } from "./study";

export interface Listing {
  id: string;
  title: string;
  results: number;
  changed: number;
}

const PREFIX = "study:";
const opened = new Map<string, Saved<StudyData, StudyView, Study>>();

function open(data?: StudyData): Study {
  if (!data) throw new Error("This browser holds no such study.");
  const study = Study.open(data.text);
  study.optimizer.takeWarnings(); // `keep` has passed them on
  return study;
}

function saved(id: string): Saved<StudyData, StudyView, Study> {
  const study = opened.get(id) ?? new Saved(PREFIX + id, open, ({ text }) => shelve(text));
  opened.set(id, study);
  return study;
}

async function keep(study: Study): Promise<string> {
  const id = randomId();
  const data = study.save();
  const warnings = study.optimizer.takeWarnings();
  study.close();
  await saved(id).replace(data);
  saved(id).model.remark(warnings);
  return id;
}

/** Keeps the text of a study file as a new study. */
export const shelve = (text: string): Promise<string> => keep(Study.open(text));

const create = (space: Space | string): Promise<string> =>
  keep(new Study(new Optimizer(space, { seed: Math.floor(Math.random() * 2 ** 31) })));

export const studies = {
  /** Returns the new study's id. */
  create,

  /** The same, from a space file or a study file. */
  async createFrom(file: Blob): Promise<string> {
    const text = await file.text();
    if (/^\W*nninf_study/.test(text)) return keep(Study.open(await file.arrayBuffer()));
    if (/^\s*[{[]/.test(text)) return create(text);
    throw new Error(
      "This is neither a space file nor a study file. To bring in a table of results, start a study first.",
    );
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
  suggest: (id: string, count: number) => saved(id).change((study) => study.suggest(count)),
  record: (id: string, trial: number, outcome: Outcome, seen: Standing[]) =>
    saved(id).change((study) => study.record(trial, outcome, seen)),
  async merge(id: string, table: string | Blob) {
    const content = typeof table === "string" ? table : await table.arrayBuffer();
    return saved(id).change((study) => study.merge(content));
  },
  findings: (id: string) => saved(id).model.findings(),
  csv: (id: string) => saved(id).model.optimizer.toCsv(),
  text: (id: string) => saved(id).model.optimizer.save(),
};
