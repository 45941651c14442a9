/** The module that Emscripten makes from src/c_api. Pointers are offsets into `HEAPU8`. */
export interface Library {
  /** Replaced whenever the memory grows, so it must not be kept across a call. */
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  addFunction(callback: (...pointers: number[]) => void, signature: string): number;
  removeFunction(pointer: number): void;
  [name: `_nninf_${string}`]: (...args: number[]) => number;
}

export interface Settings {
  /** Takes the place of Emscripten's own download and instantiation. */
  instantiateWasm?(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): object;
  onRuntimeInitialized?(this: Library): void;
}

export default function instantiate(settings: Settings): Promise<Library>;
