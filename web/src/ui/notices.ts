import { signal } from "@preact/signals";

/** The outcome of the visitor's last action, where it needs words. */
export const notice = signal<{ text: string; isError?: boolean }>();

export const storageWorks = signal(true);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function report(error: unknown): void {
  notice.value = { text: messageOf(error), isError: true };
}
