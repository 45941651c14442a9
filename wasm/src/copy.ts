// The worker's side of `askAsync`: a copy of the study follows its text, and asks.
import { NninfError } from "./error.js";
import { type Argument, callForJson, callForText, callForWord, library, start, toBytes } from "./runtime.js";
import type { Diagnostic } from "./types.js";

export interface Request {
  /** Only in the first. */
  module?: WebAssembly.Module;
  text: string;
  mark: number[];
  /** A function of the C API, and its arguments after the optimizer. */
  ask: [string, ...Argument[]];
}

export interface Answer {
  /** What the ask has added to the text. */
  lines: string;
  ids: number[];
  warnings: Diagnostic[];
}

export type Reply =
  | { progress: [done: number, total: number] }
  | { answer: Answer }
  | { error: Pick<NninfError, "kind" | "diagnostic"> };

let copy = 0;

function follow(text: string, mark: string): void {
  const own = copy === 0 ? undefined : callForText("save", copy);
  if (own && text.startsWith(own) && callForJson("fork_catch_up_json", copy, mark, text.slice(own.length)))
    return;
  library()._nninf_destroy(copy);
  copy = 0;
  copy = callForWord("load", toBytes("study", text));
  callForJson("fork_catch_up_json", copy, mark, "");
  callForJson("take_diagnostics_json", copy); // the study has given them
}

function answer({ text, mark, ask: [name, ...args] }: Request, send: (reply: Reply) => void): Answer {
  follow(text, JSON.stringify(mark));
  const wasm = library();
  const progress = wasm.addFunction((done, total) => send({ progress: [done, total] }), "viii");
  const watched = callForWord("until", copy, null, progress, null);
  try {
    const ids = callForJson<{ id: number }[]>(`${name}_json`, watched, ...args).map(({ id }) => id);
    const lines = callForText("save", copy).slice(text.length);
    return { lines, ids, warnings: callForJson("take_diagnostics_json", copy) };
  } finally {
    wasm._nninf_destroy(watched);
    wasm.removeFunction(progress);
  }
}

export async function serve(request: Request, send: (reply: Reply) => void): Promise<void> {
  try {
    if (request.module) await start(request.module);
    send({ answer: answer(request, send) });
  } catch (error) {
    const { kind, diagnostic } =
      error instanceof NninfError ? error : new NninfError("internal", String(error));
    send({ error: { kind, diagnostic } });
  }
}
