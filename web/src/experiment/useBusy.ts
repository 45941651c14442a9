import { useState } from "preact/hooks";
import { report } from "../ui/notices";

/** Runs one task at a time, says whether one is under way, and reports what it throws. */
export function useBusy(): [busy: boolean, run: (task: () => Promise<unknown>) => void] {
  const [busy, setBusy] = useState(false);
  const run = async (task: () => Promise<unknown>): Promise<void> => {
    setBusy(true);
    try {
      await task();
    } catch (error) {
      report(error);
    }
    setBusy(false);
  };
  return [busy, (task) => void (busy || run(task))];
}

/** A form's handler that keeps the browser from leaving the page. */
export const submitting =
  (act: () => void) =>
  (event: Event): void => {
    event.preventDefault();
    act();
  };
