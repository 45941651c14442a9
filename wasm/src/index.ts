export { NninfError } from "./error.js";
export type { Feed } from "./feed.js";
export {
  checkSpace,
  type Draft,
  type DraftOptions,
  draftSpace,
  readCsv,
  type Table,
  tableColumns,
} from "./files.js";
export { minimize, type Result } from "./minimize.js";
export { Optimizer } from "./optimizer.js";
export { init } from "./runtime.js";
export type * from "./types.js";
