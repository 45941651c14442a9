import type { Following } from "../engine/useSaved";
import type { Row } from "./core";
import type { StudyView } from "./study";

/** What each part of an open study's page is given. */
export interface Bench {
  id: string;
  view: StudyView;
  change: Following<StudyView>["change"];
  /** Shows all of a trial's settings, to read or correct. */
  inspect: (trial: Row) => void;
}
