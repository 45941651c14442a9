// Carries an external network's calls across the C API.
import { refuse } from "./checks.js";
import { library, withCopies } from "./runtime.js";
import type { Batch, ExternalNetwork } from "./types.js";

const BATCH_BYTES = 12; // an nninf_batch

function readBatch(pointer: number): Batch<Float64Array> {
  const { buffer } = library().HEAPU8;
  const [rows, columns, values] = new Uint32Array(buffer, pointer >>> 0, 3);
  return { rows, columns, values: new Float64Array(buffer, values, rows * columns).slice() };
}

/** Hands over what `compute` gives or throws. A JavaScript exception must not unwind through the library. */
function answer(reply: number, compute: () => readonly Batch[]): void {
  const wasm = library();
  try {
    const batches = compute();
    if (!(batches instanceof Array)) refuse("its result", batches, "an array of batches, and no promise");
    for (const batch of batches) {
      if (batch?.values?.length !== batch?.rows * batch?.columns)
        refuse("the count of its values", batch?.values?.length, "its rows times its columns");
      const bytes = new Uint8Array(Float64Array.from(batch.values).buffer);
      withCopies((copy) => wasm._nninf_reply_add(reply, copy(bytes), batch.rows, batch.columns));
    }
  } catch (error) {
    withCopies((copy) => wasm._nninf_reply_fail(reply, copy(new TextEncoder().encode(String(error)))));
  }
}

/** The two function pointers, of which the second is 0 without gradients. The caller removes them. */
export function callbacksFor(network: ExternalNetwork, around: (work: () => void) => void): [number, number] {
  const { features: given } = (network ?? {}) as { features?: unknown };
  if (typeof given !== "function") refuse("network.features", given, "a function");
  const wasm = library();
  const features = (inputs: number, reply: number): void =>
    around(() => answer(reply, () => network.features(readBatch(inputs))));
  const gradients = (inputs: number, weights: number, length: number, reply: number): void => {
    const groups = (): Batch<Float64Array>[] =>
      Array.from({ length }, (_, k) => readBatch(weights + k * BATCH_BYTES));
    around(() => answer(reply, () => [network.gradients!(readBatch(inputs), groups())]));
  };
  return [wasm.addFunction(features, "viii"), network.gradients ? wasm.addFunction(gradients, "viiiii") : 0];
}
