import { oneOf } from "../errors/options.js";
import type { Sink } from "../stream/node/sink.js";
import { writeArrow } from "./arrow/write-arrow.js";
import type { CsvWriteOptions } from "./csv/options.js";
import { writeCsv } from "./csv/write-csv.js";
import { writeJson, writeJsonl } from "./json/write-json.js";
import { type Target, targetPath } from "./output.js";
import { type ParquetWriteOptions, writeParquet } from "./parquet/write-parquet.js";
import { writeMarkdown } from "./table/write-markdown.js";
import { writeTable } from "./table/write-table.js";

/** The options of all formats. A format refuses those that it does not have. */
type FormatOptions = CsvWriteOptions & ParquetWriteOptions;

export interface WriteOptions extends FormatOptions {
  /** The format. Without it the target's extension decides, and CSV is the default. */
  readonly to?: string;
}

interface OutputFormat {
  readonly extensions: readonly string[];
  write(target: Target, options: FormatOptions): Sink;
}

const FORMATS: Readonly<Record<string, OutputFormat>> = {
  csv: { extensions: ["csv"], write: writeCsv },
  tsv: { extensions: ["tsv", "tab"], write: (target, options) => writeCsv(target, { outDelim: "\t", ...options }) },
  json: { extensions: ["json"], write: writeJson },
  jsonl: { extensions: ["jsonl", "ndjson", "jsonlines"], write: writeJsonl },
  arrow: {
    extensions: ["arrow", "feather", "ipc"],
    write: (target, options) => writeArrow(target, { ...options, format: "file" }),
  },
  arrows: { extensions: ["arrows"], write: (target, options) => writeArrow(target, { ...options, format: "stream" }) },
  parquet: { extensions: ["parquet", "pq"], write: writeParquet },
  table: { extensions: [], write: writeTable },
  markdown: { extensions: ["md", "markdown"], write: writeMarkdown },
};

export const OUTPUT_FORMATS = Object.keys(FORMATS);

/** Writes batches in any format. */
export function write(target: Target, { to, ...options }: WriteOptions = {}): Sink {
  const format = oneOf("to", to ?? formatOfTarget(target) ?? "csv", OUTPUT_FORMATS);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return FORMATS[format].write(target, Object.fromEntries(given));
}

/** The format that a target's extension names, also under `.gz`. */
export function formatOfTarget(target: Target): string | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(targetPath(target)?.toLowerCase() ?? "")?.[1] ?? "";
  return OUTPUT_FORMATS.find((name) => FORMATS[name].extensions.includes(extension));
}
