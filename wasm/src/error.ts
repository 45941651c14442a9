/** Why a call was refused. The call has changed nothing. */
export class NninfError extends Error {
  override readonly name = "NninfError";

  constructor(
    /**
     * - `invalidInput`: an argument or a file's content breaks a rule
     * - `exhausted`: every point of the space, or every candidate, has been tried
     * - `storage`: a saved study is damaged, or of a newer version
     * - `internal`: the WebAssembly did not load, memory ran out, or nninf has a fault
     */
    readonly kind: "invalidInput" | "exhausted" | "storage" | "internal",
    message: string,
  ) {
    super(message);
  }
}
