import { useMemo } from "preact/hooks";
import { useLatest } from "../engine/useLatest";
import { messageOf } from "../ui/notices";

export interface Answer<Value> {
  /** The latest, which is out of date while `working`. */
  value?: Value;
  failure?: string;
  working: boolean;
}

/** Asks the worker again when `inputs` change, and says whether the answer is still to come. */
export function useAnswer<Value>(ask: () => Promise<Value | undefined>, inputs: unknown[]): Answer<Value> {
  const question = useMemo(() => Symbol(), inputs);
  const latest = useLatest<{ question: symbol; value?: Value; failure?: string }>(
    () =>
      ask().then(
        (value) => ({ question, value }),
        (error) => ({ question, failure: messageOf(error) }),
      ),
    [question],
  );
  return { value: latest?.value, failure: latest?.failure, working: latest?.question !== question };
}
