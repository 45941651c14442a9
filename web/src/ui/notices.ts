import { signal } from "@preact/signals";

/** The outcome of the visitor's last action, where it needs words. */
export const notice = signal<{ text: string; isError?: boolean }>();

/** News about the visitor's work that must not be missed. Each stays until it is dismissed. */
export const warnings = signal<string[]>([]);

export const storageWorks = signal(true);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function warn(text: string): void {
  if (!warnings.value.includes(text)) warnings.value = [...warnings.value, text];
}

export function report(error: unknown): void {
  notice.value = { text: messageOf(error), isError: true };
}
