// The core's worksheet, for the demo. It is not in the package. modules/worksheet has the contracts.
import { tableBytes } from "./files.js";
import type { Optimizer } from "./optimizer.js";
import type { Params, Trial } from "./types.js";

export type Notes = [column: string, text: string][];

export interface Logbook {
  numberColumn: string;
  entries: { number: string; notes?: Notes; rounded?: Params }[];
}

/** Null clears one. */
export type Result = number | "failed" | null;

/** A new row, or what differs in a trial's. */
export interface RowEdit {
  trial?: number;
  params?: Params;
  results?: { outcome: string; value: Result; stderr?: number }[];
  number?: string;
  notes?: Notes;
}

/** With the settings that were handed out. */
export interface Row extends Trial {
  number: string;
  notes: Notes;
  isOutside: boolean;
  isCheap: boolean;
  breaksLimit: boolean;
  isRecord: boolean;
  loss: number | null;
}

export interface Discrepancy {
  trial: number;
  number: string;
  differences: string[];
  correction?: RowEdit;
  addition?: RowEdit;
  seemsNew: boolean;
}

/** What a table or some pasted cells would change. */
export interface Return {
  known: number;
  annotations: RowEdit[];
  fills: RowEdit[];
  discrepancies: Discrepancy[];
  additions: RowEdit[];
  candidates: RowEdit[];
  numberColumn: string;
  warnings: string[];
}

export class Worksheet {
  constructor(
    readonly optimizer: Optimizer,
    public logbook: Logbook = { numberColumn: "", entries: [] },
  ) {}

  /** With no edits, it only numbers and rounds new trials. */
  amend(edits: RowEdit[] = []): void {
    this.logbook = this.#call("amend", { edits });
  }

  rows(doubted: number[] = []): Row[] {
    const { trials } = this.optimizer;
    return this.#call<Row[]>("rows", { doubted }).map((row) => ({ ...trials[row.id], ...row }));
  }

  csv(): string {
    return this.#call("csv", {});
  }

  matchTable(table: ArrayBuffer, sheet?: string): Return {
    return this.#call("match_table", {}, tableBytes("table", table, sheet));
  }

  matchCells(clipboard: string, trials: number[], outcomes: string[]): Return {
    return this.#call("match_cells", { clipboard, trials, outcomes });
  }

  typedResult(outcome: string, text: string): { value: Result; warnings: string[] } {
    return this.#call("typed_result", { outcome, text });
  }

  withCampaign(name: string, table: ArrayBuffer): { text: string; warnings: string[] } {
    return this.#call("with_campaign", { name }, tableBytes("table", table));
  }

  withoutCampaign(name: string): string {
    return this.#call("without_campaign", { name });
  }

  /** It calls each trial by its number. */
  report(fixed: Params): Promise<string> {
    return this.optimizer.report({
      fixed,
      places: this.logbook.entries.map(({ number }) => `experiment ${number}`),
    });
  }

  #call<Reply>(name: string, request: object, ...table: Uint8Array[]): Reply {
    return this.optimizer.callPrivate(
      `worksheet_${name}`,
      JSON.stringify({ logbook: this.logbook, ...request }),
      ...table,
    );
  }
}
