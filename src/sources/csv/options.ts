import { TYPING_OPTIONS, type TypingOptions } from "../../inference/typing-options.js";
import { INPUT_OPTIONS, type InputOptions } from "../inputs/inputs.js";
import type { BadRowOptions } from "../rows/bad-rows.js";

/**
 * How to read delimited text. What is left out is detected from the head of the input.
 *
 * @example
 * readCsv("sales.csv", { delim: ";", dateFormat: "%d/%m/%Y", types: { zip: "string" }, onError: "skip" });
 */
export interface CsvOptions extends InputOptions, TypingOptions, BadRowOptions {
  /** Any label that `TextDecoder` knows, such as `shift_jis`. */
  readonly encoding?: string;
  /** One character or several. `\t`, `tab` and `space` are understood. */
  readonly delim?: string;
  /** One character, an opening and a closing one, or `none`. */
  readonly quote?: string;
  /** Inside quotes, makes a following quote literal. By default a quote is doubled. */
  readonly escape?: string;
  /** Counts a run of delimiters as one, as in text aligned with spaces. */
  readonly ignoreRepeated?: boolean;
  /** Skips the lines that start with this. */
  readonly comment?: string;
  /** Whether spaces and tabs around a field are dropped. */
  readonly trim?: boolean;
  /** The 1-based line or lines of the header; `false` or `"none"` if there is none; or the names to use in its absence. */
  readonly header?: number | readonly number[] | boolean | "none" | readonly string[];
  /** The names of the columns. There is then no header, unless `header` says where one is to be passed over. */
  readonly names?: readonly string[];
  /** The 1-based line on which the data starts. */
  readonly skipTo?: number;
  /** How many rows at the end are not data. */
  readonly footerSkip?: number;
  /** Reads a blank line as a row of missing values. */
  readonly keepEmptyRows?: boolean;
  /** Turns names into identifiers: `Body Mass (g)` becomes `Body_Mass_g`. */
  readonly normalizeNames?: boolean;
  /** Reads each line as a column. The input is held in memory. */
  readonly transposed?: boolean;
  /** `csv-parse` finds the fields with that package instead of our own scanner. The result is the same. */
  readonly engine?: "auto" | "csv-parse";
}

export const CSV_OPTIONS = [
  "encoding",
  "delim",
  "quote",
  "escape",
  "ignoreRepeated",
  "comment",
  "trim",
  "header",
  "names",
  "skipTo",
  "footerSkip",
  "keepEmptyRows",
  "normalizeNames",
  "transposed",
  "onError",
  "rejects",
  "engine",
  ...TYPING_OPTIONS,
  ...INPUT_OPTIONS,
] as const satisfies readonly (keyof CsvOptions)[];
