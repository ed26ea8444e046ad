export { type ArrowWriteOptions, formatArrow, writeArrow } from "./arrow/write-arrow.js";
export type { CsvWriteOptions } from "./csv/options.js";
export { formatCsv, writeCsv } from "./csv/write-csv.js";
export {
  formatJson,
  formatJsonl,
  type JsonlWriteOptions,
  type JsonWriteOptions,
  writeJson,
  writeJsonl,
} from "./json/write-json.js";
export type { Target } from "./output.js";
export { type ParquetWriteOptions, writeParquet } from "./parquet/write-parquet.js";
export type { PlotKind, PlotOptions } from "./plot/options.js";
export { plot } from "./plot/plot.js";
export { type SplitOptions, split } from "./split/split.js";
