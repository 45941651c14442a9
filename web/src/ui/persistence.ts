import { signal } from "@preact/signals";

/** A browser may put the question to the visitor, who need never answer. */
const PATIENCE_MS = 3000;

/** Whether the browser was asked to keep the site's storage, and has not agreed. */
export const persistenceRefused = signal(false);

let asked = false;

async function isGranted(): Promise<boolean> {
  try {
    return (await navigator.storage.persisted()) || (await navigator.storage.persist());
  } catch {
    // A page that is not served securely has no `navigator.storage`.
    return false;
  }
}

/** Asks once, or `again` when the browser may have forgotten its answer. */
export async function askForPersistence({ again = false }: { again?: boolean } = {}): Promise<void> {
  if (asked && !again) return;
  asked = true;
  const unanswered = setTimeout(() => (persistenceRefused.value = true), PATIENCE_MS);
  persistenceRefused.value = !(await isGranted());
  clearTimeout(unanswered);
}
