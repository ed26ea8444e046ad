export type { CsvWriteOptions } from "./csv/options.js";
export { formatCsv, writeCsv } from "./csv/write-csv.js";
export type { Target } from "./output.js";
export { type SplitOptions, split } from "./split/split.js";
