export type { CsvOptions } from "./csv/options.js";
export { parseCsv, readCsv } from "./csv/read-csv.js";
export { type FromRowsOptions, fromRows } from "./from-rows.js";
export type { Input } from "./input.js";
