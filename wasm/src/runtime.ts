// Loads the WebAssembly, and carries arguments, results and errors across the C API.
import { refuse } from "./checks.js";
import { NninfError } from "./error.js";
// Only its binary loads late: by default, Vite refuses a worker that has a dynamic import.
import instantiateReporter from "./nninf-report.mjs";
import instantiate, { type Library } from "./nninf.mjs";
import type { Diagnostic } from "./types.js";

/** A number goes as it is, a string as a C string, null as NULL, and bytes as a pointer and a size. */
export type Argument = number | string | null | Uint8Array | Float64Array;

const ERROR_KINDS = ["internal", "invalidInput", "exhausted", "storage", "internal"] as const;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

let loading: Promise<void> | undefined;
let loaded: Library | undefined;
let compiled: WebAssembly.Module | undefined;
let workerUrl: string | URL | undefined;
let reportUrl: string | URL | undefined;
let reporter: Promise<Library> | undefined;

let download = async (url: string | URL): Promise<ArrayBuffer | Uint8Array> => {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${response.url} answered with status ${response.status}`);
  return response.arrayBuffer();
};

/** Node's `fetch` reads no file. */
export function downloadWith(other: typeof download): void {
  download = other;
}

function checked(binary: ArrayBuffer | Uint8Array): BufferSource {
  if (WebAssembly.validate(binary as BufferSource)) return binary as BufferSource;
  throw new Error("it is damaged, or this runtime lacks WebAssembly's SIMD or exceptions");
}

function loadingError(cause: unknown, file = "nninf.wasm"): NninfError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new NninfError("internal", `${file} did not load: ${reason}`);
}

function instanceOf(module: WebAssembly.Module, script = instantiate): Promise<Library> {
  return new Promise((resolve, reject) => {
    script({
      instantiateWasm(imports, receive) {
        WebAssembly.instantiate(module, imports).then(receive, reject);
        return {};
      },
    }).then(resolve, reject);
  });
}

/** Starts the library from a module that has been compiled, as a worker gets it. */
export async function start(module: WebAssembly.Module): Promise<void> {
  const instance = await instanceOf(module);
  // `initSync` may have run meanwhile, and optimizers may live in its memory.
  loaded ??= instance;
  compiled ??= module;
}

async function load(source: string | URL | ArrayBuffer | Uint8Array): Promise<void> {
  const binary = typeof source === "string" || source instanceof URL ? await download(source) : source;
  await start(await WebAssembly.compile(checked(binary)));
}

/** What a worker starts from. */
export const forWorkers = (): { module?: WebAssembly.Module; url?: string | URL } => ({
  module: compiled,
  url: workerUrl,
});

/** As `init`, without waiting. Browsers limit that on a page's thread, so it is for Node. */
export function initSync(wasmBinary: Uint8Array): void {
  if (loaded) return;
  try {
    const module = (compiled = new WebAssembly.Module(checked(wasmBinary)));
    void instantiate({
      instantiateWasm(imports, receive) {
        const instance = new WebAssembly.Instance(module, imports);
        receive(instance);
        return instance.exports;
      },
      onRuntimeInitialized() {
        // eslint-disable-next-line @typescript-eslint/no-this-alias
        loaded = this;
      },
    });
    if (!loaded) throw new Error("this build of it cannot start at once: use import in place of require");
  } catch (cause) {
    throw loadingError(cause);
  }
  loading = Promise.resolve();
}

/**
 * Loads nninf.wasm from a URL or from its bytes, by default from beside this script. A page or a worker
 * awaits this before any other call. Under Node, importing the package has done it. Once it has succeeded,
 * further calls load nothing. `worker` and `report` are the URLs of "nninf/worker.js" and
 * "nninf/nninf-report.wasm", for a bundler that does not find them.
 */
export function init(
  source?: string | URL | ArrayBuffer | Uint8Array,
  { worker, report }: { worker?: string | URL; report?: string | URL } = {},
): Promise<void> {
  workerUrl = worker ?? workerUrl;
  reportUrl = report ?? reportUrl;
  loading ??= load(source ?? new URL("./nninf.wasm", import.meta.url)).catch((cause: unknown) => {
    loading = undefined;
    throw loadingError(cause);
  });
  return loading;
}

async function loadReporter(): Promise<Library> {
  try {
    const binary = await download(reportUrl ?? new URL("./nninf-report.wasm", import.meta.url));
    return await instanceOf(await WebAssembly.compile(checked(binary)), instantiateReporter);
  } catch (cause) {
    reporter = undefined;
    throw loadingError(cause, "nninf-report.wasm");
  }
}

/** Runs `work` with its calls going to the report's own library, which is loaded when it is first needed. */
export async function inReporter<T>(work: () => T): Promise<T> {
  const instance = await (reporter ??= loadReporter());
  const usual = loaded;
  loaded = instance;
  try {
    return work();
  } finally {
    loaded = usual;
  }
}

export function library(): Library {
  if (!loaded) throw new NninfError("invalidInput", "nninf is not loaded yet: await init() first");
  return loaded;
}

export function readText(pointer: number): string {
  const heap = library().HEAPU8;
  const start = pointer >>> 0;
  return decoder.decode(heap.subarray(start, heap.indexOf(0, start)));
}

export function toBytes(field: string, data: string | ArrayBuffer | Uint8Array): Uint8Array {
  if (typeof data === "string") return encoder.encode(data);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  return data instanceof Uint8Array ? data : refuse(field, data, "text or bytes");
}

/** Runs `use`, then frees the copies that it made in the library's memory. Each copy ends in a zero. */
export function withCopies<T>(use: (copy: (bytes: Uint8Array) => number) => T): T {
  const wasm = library();
  const pointers: number[] = [];
  try {
    return use((bytes) => {
      const pointer = wasm._malloc(bytes.length + 1) >>> 0;
      if (pointer === 0) throw new NninfError("internal", `no memory is left for ${bytes.length} bytes`);
      pointers.push(pointer);
      wasm.HEAPU8.set(bytes, pointer);
      wasm.HEAPU8[pointer + bytes.length] = 0;
      return pointer;
    });
  } finally {
    for (const pointer of pointers) wasm._free(pointer);
  }
}

/** Calls `nninf_<name>`, and throws the error that it returns. */
export function call(name: string, ...args: Argument[]): void {
  const wasm = library();
  const error = withCopies((copy) => {
    const words = args.flatMap((argument) => {
      if (typeof argument === "string") return copy(encoder.encode(argument));
      if (argument instanceof Float64Array) return [copy(new Uint8Array(argument.buffer)), argument.length];
      return argument instanceof Uint8Array ? [copy(argument), argument.length] : (argument ?? 0);
    });
    return wasm[`_nninf_${name}`](...words);
  });
  if (error === 0) return;
  const kind = ERROR_KINDS[wasm._nninf_error_kind(error)];
  const diagnostic = JSON.parse(readText(wasm._nninf_error_json(error))) as Diagnostic;
  wasm._nninf_error_free(error);
  throw new NninfError(kind, diagnostic.message, diagnostic);
}

/** Calls a function whose last argument receives a pointer or a size. */
export function callForWord(name: string, ...args: Argument[]): number {
  return withCopies((copy) => {
    const output = copy(new Uint8Array(4));
    call(name, ...args, output);
    return new DataView(library().HEAPU8.buffer).getUint32(output, true);
  });
}

export function callForText(name: string, ...args: Argument[]): string {
  const pointer = callForWord(name, ...args);
  try {
    return readText(pointer);
  } finally {
    library()._nninf_free(pointer);
  }
}

export function callForJson<T>(name: string, ...args: Argument[]): T {
  return JSON.parse(callForText(name, ...args)) as T;
}
