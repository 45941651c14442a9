import { signal } from "@preact/signals";
import { notice } from "./notices";

const parts = (): string[] => location.hash.slice(1).split("/");

/** The address after the #, split at slashes: the view, then what the view makes of the rest. */
export const route = signal(parts());

addEventListener("hashchange", () => {
  notice.value = undefined;
  route.value = parts();
});
