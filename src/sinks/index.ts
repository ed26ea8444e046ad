export { type CsvWriteOptions, formatCsv, writeCsv } from "./csv/write-csv.js";
export type { Target } from "./output.js";
