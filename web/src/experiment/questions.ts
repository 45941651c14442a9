// What the page asks the model. Each question may need a fit, so none is part of a study's view.
import type { HeldOut, Optimizer, Parameter } from "nninf";
import { type EffectCurve, type Estimate, Overview, type Row, type Suspect, type Worksheet } from "./core";
import { ENOUGH, isCompared, isComputed, outcomesOf, own } from "./space";

const MOST_EFFECTS = 12;

export interface Verdict {
  /** The best trial, or with several objectives the front. */
  front: Row[];
  /** Suspects that would be on it. */
  doubted: Row[];
  /** While no trial is feasible. */
  nearest?: Row;
  /** Those that beat all before them, suspects aside. */
  records: Row[];
  /** Whether the model has picked the best, and not the measurements. */
  isNoisy: boolean;
  /** Of the true first outcome at the head of the front. */
  estimate?: Estimate;
  suspects: Suspect[];
  /** Of one measurement, by outcome and then by the id of a pending trial. */
  expected: Map<string, Map<number, Estimate>>;
  sources: string[][];
}

export interface Effect extends EffectCurve {
  parameter: Parameter;
}

export interface Insight {
  outcome: string;
  effects: Effect[];
  heldOut: HeldOut[];
}

export function verdictOf(sheet: Worksheet): Verdict {
  const { optimizer } = sheet;
  const { space, trustedPareto, pareto, nearestToFeasible } = optimizer;
  const overview = new Overview(optimizer);
  const suspects = isCompared(space) ? [] : overview.suspects();
  const rows = sheet.rows(suspects.map(({ id }) => id));
  const byId = new Map(rows.map((row) => [row.id, row]));
  const rowsOf = (trials: { id: number }[]): Row[] => trials.flatMap(({ id }) => byId.get(id) ?? []);

  const outcomes = outcomesOf(space);
  const isModelled = (outcome: string): boolean =>
    rows.filter(({ values }) => own(values, outcome) !== undefined).length >= ENOUGH;
  const pending = rows.flatMap(({ id, state }) => (state === "pending" ? id : []));
  const expect = (outcome: string): Map<number, Estimate> =>
    new Map(overview.estimates(outcome, pending, true).map((each, i) => [pending[i], each]));
  const front = rowsOf(trustedPareto);
  const head = isModelled(outcomes[0]) ? front.slice(0, 1).map(({ id }) => id) : [];
  const verdict = {
    front,
    doubted: rowsOf(pareto).filter((row) => !front.includes(row)),
    nearest: nearestToFeasible ? byId.get(nearestToFeasible.id) : undefined,
    records: rows.filter(({ isRecord }) => isRecord),
    isNoisy: overview.isNoisy(),
    estimate: overview.estimates(outcomes[0], head, false).at(0),
    suspects,
    expected: new Map(
      outcomes
        .filter((name) => isModelled(name) && !isComputed(space, name))
        .map((name) => [name, expect(name)]),
    ),
    sources: overview.sources().slice(1),
  };
  optimizer.takeWarnings(); // that none is feasible, or one is past a limit, which the page says in place
  return verdict;
}

export function insightInto(optimizer: Optimizer, outcome: string): Insight {
  const { space } = optimizer;
  return {
    outcome,
    effects: new Overview(optimizer).effects(outcome, MOST_EFFECTS).map((effect) => ({
      ...effect,
      parameter: space.parameters.find(({ name }) => name === effect.name)!,
    })),
    heldOut: isCompared(space) || isComputed(space, outcome) ? [] : optimizer.leaveOneOut({ outcome }),
  };
}
