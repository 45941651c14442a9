import { useEffect, useRef, useState } from "preact/hooks";
import { report } from "../ui/notices";

/**
 * The latest result of `work`, which runs again when `inputs` change. One call is under way at a time, and
 * only the newest waits behind it, so that a drag never builds up a backlog.
 */
export function useLatest<Result>(work: () => Promise<Result>, inputs: unknown[]): Result | undefined {
  const [result, setResult] = useState<Result>();
  const { current: line } = useRef<{ running?: boolean; waiting?: typeof work }>({});

  async function drain(): Promise<void> {
    line.running = true;
    for (let next = line.waiting; next; next = line.waiting) {
      line.waiting = undefined;
      await next().then(setResult, report);
    }
    line.running = false;
  }

  useEffect(() => {
    line.waiting = work;
    if (!line.running) void drain();
  }, inputs);
  return result;
}
