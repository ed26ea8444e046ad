export { parseArrow, readArrow } from "./arrow/read-arrow.js";
export type { Input } from "./bytes/input.js";
export type { CsvOptions } from "./csv/options.js";
export { parseCsv, readCsv } from "./csv/read-csv.js";
export { type FromRowsOptions, fromRows } from "./from-rows.js";
export type { JsonOptions } from "./json/options.js";
export { parseJson, parseJsonl, readJson, readJsonl } from "./json/read-json.js";
export { readParquet } from "./parquet/read-parquet.js";
export type { TypedOptions } from "./typed/options.js";
