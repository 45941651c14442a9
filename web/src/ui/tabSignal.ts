import { type Signal, signal } from "@preact/signals";
import { storageWorks } from "./notices";

/** A signal that survives a reload, and that no other tab can touch. */
export function tabSignal<T>(name: string, initial: T): Signal<T> {
  const key = `nninf:1:${name}`;
  const state = signal(initial);
  try {
    state.value = (JSON.parse(sessionStorage.getItem(key) ?? "null") as T | null) ?? initial;
  } catch {
    // Whatever was there cannot be read, and the write below finds out whether storage works.
  }
  state.subscribe((value) => {
    try {
      sessionStorage.setItem(key, JSON.stringify(value));
    } catch {
      storageWorks.value = false;
    }
  });
  return state;
}
