import type { Diagnostic } from "./types.js";

const CODES = {
  invalidInput: "invalid_input",
  exhausted: "exhausted",
  storage: "storage",
  internal: "internal",
};

/** Why a call was refused. The call has changed nothing. */
export class NninfError extends Error {
  override readonly name = "NninfError";
  /** The same as data. */
  readonly diagnostic: Diagnostic;
  /** Each of a table's problems. Any other error has just one. */
  readonly problems: Diagnostic[];

  constructor(
    /**
     * - `invalidInput`: an argument or a file's content breaks a rule
     * - `exhausted`: every point of the space, or every candidate, has been tried
     * - `storage`: a saved study is damaged, or of a newer version
     * - `internal`: the WebAssembly did not load, memory ran out, or nninf has a fault
     */
    readonly kind: "invalidInput" | "exhausted" | "storage" | "internal",
    message: string,
    { problems, ...known }: Partial<Diagnostic> & { problems?: Diagnostic[] } = {},
  ) {
    super(message);
    this.diagnostic = { code: CODES[kind], message, detail: message, ...known };
    this.problems = problems ?? [this.diagnostic];
  }
}
