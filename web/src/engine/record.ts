// What IndexedDB holds under a key, and how two copies of it are related.

export interface Stored<Data> {
  revision: string;
  /** The revisions that led to this one. Version 0.1.0 of the site did not list them. */
  ancestors?: string[];
  changed: number;
  /** Absent once deleted. The record stays, so that a deletion is not taken for cleared storage. */
  data?: Data;
}

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).reduce((id, word) => id + word.toString(36), "");
}

/** The record that follows `parent`. */
export function revise<Data>(parent: Stored<Data> | undefined, data?: Data): Stored<Data> {
  const ancestors = parent ? [...(parent.ancestors ?? []), parent.revision] : [];
  return { revision: randomId(), ancestors, changed: Date.now(), data };
}

const isUntouched = ({ ancestors }: Stored<unknown>): boolean => ancestors?.length === 0;

/**
 * How the record in storage stands to the one in a tab's memory. It falls "behind" when storage is cleared or
 * a write fails, and has "diverged" if another tab then goes on from an older copy.
 */
export function compare(
  stored: Stored<unknown> | undefined,
  held: Stored<unknown> | undefined,
): "same" | "ahead" | "behind" | "diverged" {
  if (stored?.revision === held?.revision) return "same";
  if (!stored) return "behind";
  if (!held?.data || !stored.data) return "ahead";
  if (held.ancestors?.includes(stored.revision)) return "behind";
  if (!stored.ancestors || stored.ancestors.includes(held.revision) || isUntouched(held)) return "ahead";
  return isUntouched(stored) ? "behind" : "diverged";
}
