import { refuse, toJson } from "./checks.js";
import { call, callForText, callForWord, inReporter, library, toBytes } from "./runtime.js";
import { someValuesJson } from "./wire.js";

export interface ReportOptions<P> {
  /** Values that the recipe and the next experiments must have. */
  fixed?: Partial<P>;
  /** The least that is worth having. */
  gain?: number;
  /** The experiments that are left. */
  remaining?: number;
  /** @internal What to call each trial. */
  places?: string[];
}

function finiteOrNone(field: string, number: number | undefined): number {
  if (number === undefined) return NaN;
  return Number.isFinite(number) ? number : refuse(field, number, "a finite number");
}

export async function reportOn<P>(text: string, options: ReportOptions<P>): Promise<string> {
  const { fixed = {}, gain, remaining, places } = options;
  const request = [
    someValuesJson("fixed", fixed),
    finiteOrNone("gain", gain),
    finiteOrNone("remaining", remaining),
    places ? toJson(places) : null,
  ];
  return inReporter(() => {
    const copy = callForWord("load", toBytes("study", text));
    try {
      call("keep_pending", copy);
      return callForText("report_with_places", copy, ...request);
    } finally {
      library()._nninf_destroy(copy);
    }
  });
}
