import type { TypeName } from "../../columns/column.js";
import { INPUT_OPTIONS, type InputOptions } from "../inputs.js";

/**
 * How to read delimited text. What is left out is detected from the head of the input.
 *
 * @example
 * readCsv("sales.csv", { delim: ";", dateFormat: "%d/%m/%Y", types: { zip: "string" }, onError: "skip" });
 */
export interface CsvOptions extends InputOptions {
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
  /** The texts that are missing in every column, in place of the rule for `NA` and its like. */
  readonly missing?: string | readonly string[];
  /** The texts that are true. */
  readonly true?: string | readonly string[];
  /** The texts that are false. */
  readonly false?: string | readonly string[];
  /** One type for all columns, a list, a map by name, or a function of the 0-based index and the name. */
  readonly types?: PerColumn<ColumnType> | ((index: number, name: string) => ColumnType | null | undefined);
  /** Replaces inferred types, as in `{ int: "float" }`. */
  readonly typeMap?: Readonly<Partial<Record<DeclaredType, DeclaredType>>>;
  /** With `false`, every column without a declared type is a string. */
  readonly infer?: boolean;
  /** The decimal mark. */
  readonly decimal?: string;
  /** What separates the groups of digits in `1,234,567`. */
  readonly groupMark?: string;
  /** A strftime pattern for all columns, or a map of them by name. */
  readonly dateFormat?: string | Readonly<Record<string, string>>;
  /** Whether a bad row is an error, is dropped, or stays without its bad cells. `rejects` makes `skip` the default. */
  readonly onError?: "error" | "skip" | "missing";
  /** The path of a CSV file that receives each bad row, with its line and the reason. */
  readonly rejects?: string;
  readonly engine?: "auto" | "csv-parse";
}

export type DeclaredType = Exclude<TypeName, "list">;

/** Gives the value of a cell that is not missing. Returning `null` makes it missing, and throwing makes it a bad cell. */
export type CellParser = (text: string) => unknown;

export type ColumnType = DeclaredType | CellParser;

type PerColumn<Setting> =
  | DeclaredType
  | readonly (Setting | null | undefined)[]
  | Readonly<Record<string, Setting>>
  | ReadonlyMap<string, Setting>;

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
  "missing",
  "true",
  "false",
  "types",
  "typeMap",
  "infer",
  "decimal",
  "groupMark",
  "dateFormat",
  "onError",
  "rejects",
  "engine",
  ...INPUT_OPTIONS,
] as const satisfies readonly (keyof CsvOptions)[];
