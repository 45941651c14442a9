// Pairs a table's rows with a study's trials, so that a table can go out, be filled in and come back.
import type { Experiment, Parameter, Space, Trial } from "nninf";
import { cameBackAs, grainOf } from "./precision";
import { type Edit, isLive, type Reading, type Readings, readingsOf } from "./results";
import { outcomesOf, own, type Setting } from "./space";

/** A row that the visitor must decide on. Its edit holds just what differs from the trial. */
export interface Question extends Edit {
  /** For adding it as an experiment of its own. */
  row?: Experiment;
}

export interface Matches {
  /** How many rows say nothing new. */
  known: number;
  /** Results that trials were waiting for. */
  fills: Edit[];
  questions: Question[];
  additions: Experiment[];
}

interface Entry<Source> {
  source: Source;
  settings: (Setting | undefined)[];
  readings: Readings;
}
type Fit = (row: Entry<Experiment>, trial: Entry<Trial>) => boolean;

export function sameSetting(parameter: Parameter, held?: Setting, read?: Setting): boolean {
  if (Array.isArray(held) && Array.isArray(read)) return held.every((each, i) => cameBackAs(each, read[i]));
  if (typeof held !== "number" || typeof read !== "number") return held === read;
  // A suggestion may have been copied as the page shows it. The margin is for one that was rounded from a half.
  return Math.abs(held - read) <= 0.501 * grainOf(parameter, held) || cameBackAs(held, read);
}

function sameReading(held: Reading | undefined, read: Reading): boolean {
  if (!held || held.value === "failed" || read.value === "failed") return held?.value === read.value;
  return cameBackAs(held.value, read.value) && (!read.stderr || cameBackAs(held.stderr ?? 0, read.stderr));
}

const newsIn = (row: Entry<Experiment>, trial: Entry<Trial>): Readings =>
  new Map([...row.readings].filter(([name, read]) => !sameReading(trial.readings.get(name), read)));

const agrees: Fit = (row, trial) => ![...newsIn(row, trial).keys()].some((name) => trial.readings.has(name));
const confirms: Fit = (row, trial) => newsIn(row, trial).size < row.readings.size && agrees(row, trial);
const waits: Fit = (_, trial) => trial.readings.size === 0;
const hasResult: Fit = (row) => row.readings.size > 0;

/** Among trials with a row's settings, the likeliest partner first, so that replicates pair up in any order. */
const PARTNERS: Fit[] = [
  (row, trial) => row.readings.size === trial.readings.size && confirms(row, trial),
  confirms,
  (row, trial) => hasResult(row, trial) && agrees(row, trial),
  waits,
  hasResult,
  () => true,
];

export function matchRows(space: Space, trials: Trial[], experiments: Experiment[]): Matches {
  const { parameters } = space;
  const outcomes = outcomesOf(space);
  const entryOf = <Source extends Trial | Experiment>(source: Source): Entry<Source> => ({
    source,
    settings: parameters.map(({ name }) => own(source.params, name)),
    readings: readingsOf(source, outcomes),
  });
  const rows = new Set(experiments.map(entryOf));
  const live = new Set(trials.filter(isLive).map(entryOf));
  const removed = new Set(trials.filter((trial) => !isLive(trial)).map(entryOf));

  /** Takes each pair that fits out of `rows` and `among`. */
  const pair = (among: Set<Entry<Trial>>, fits: Fit): [Entry<Experiment>, Entry<Trial>][] =>
    [...rows].flatMap((row) => {
      for (const trial of among) {
        if (!fits(row, trial)) continue;
        rows.delete(row);
        among.delete(trial);
        return [[row, trial]];
      }
      return [];
    });
  const sameSettings: Fit = (row, trial) =>
    parameters.every((parameter, i) => sameSetting(parameter, trial.settings[i], row.settings[i]));
  const mostlySame: Fit = (row, trial) =>
    2 *
      parameters.filter((parameter, i) => sameSetting(parameter, trial.settings[i], row.settings[i]))
        .length >=
    parameters.length;

  const matches: Matches = { known: 0, fills: [], questions: [], additions: [] };
  for (const isPartner of PARTNERS) {
    for (const [row, trial] of pair(
      live,
      (row, trial) => sameSettings(row, trial) && isPartner(row, trial),
    )) {
      const edit = { trial: trial.source, readings: newsIn(row, trial) };
      if (edit.readings.size === 0) matches.known++;
      else if (agrees(row, trial)) matches.fills.push(edit);
      else matches.questions.push({ ...edit, row: row.source });
    }
  }

  // A row with other settings may be a trial that the table lacks. Among unrelated rows, equal results are chance.
  const isReturn = rows.size <= experiments.length / 2;
  const wasRunOtherwise: Fit = (row, trial) =>
    (waits(row, trial) ? isReturn || hasResult(row, trial) : isReturn && confirms(row, trial)) &&
    mostlySame(row, trial);
  for (const [row, trial] of pair(live, wasRunOtherwise)) {
    // If a removed trial had the row's settings, they were corrected here after the table went out.
    const isOutdated = [...removed].some((old) => sameSettings(row, old));
    const params = isOutdated ? undefined : row.source.params;
    const readings = newsIn(row, trial);
    if (params || readings.size > 0)
      matches.questions.push({ trial: trial.source, params, readings, row: row.source });
    else matches.known++;
  }
  for (const [row, trial] of pair(removed, sameSettings))
    matches.questions.push({ trial: trial.source, readings: row.readings, row: row.source });

  return { ...matches, additions: [...rows].map(({ source }) => source) };
}
