import * as fits from "./guide/fits";
import * as searcher from "./search/searcher";

/** This view's part of the engine's worker. */
export const thinker = { ...fits, ...searcher };
