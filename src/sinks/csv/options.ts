/**
 * How to write delimited text. The `out` that tells a writing flag from a reading one on the command line may be left
 * off here: `delim` is `outDelim`.
 *
 * @example
 * writeCsv("report.csv", { outDelim: ";", outDecimal: ",", excel: true });
 */
export interface CsvWriteOptions {
  /** One character or several. `\t`, `tab` and `space` are understood. */
  readonly outDelim?: string;
  /** What stands for a missing value. By default nothing does. */
  readonly outMissing?: string;
  /** The decimal mark of floats. */
  readonly outDecimal?: string;
  /** A strftime pattern for dates and timestamps, or for times if it spells no date. */
  readonly outDateFormat?: string;
  /** With `false`, no header is written. */
  readonly outHeader?: boolean;
  /** Quotes every cell but the missing ones. */
  readonly quoteAll?: boolean;
  /** Ends lines with CR and LF. */
  readonly crlf?: boolean;
  /** Adds rows to an existing file, whose header must have the same names. */
  readonly append?: boolean;
  /** Writes every value in its standard spelling, and none as it was typed. */
  readonly normalize?: boolean;
  /** For spreadsheets: a byte-order mark, CRLF, and an apostrophe before text that would be taken for a formula. */
  readonly excel?: boolean;
  readonly delim?: string;
  readonly missing?: string;
  readonly decimal?: string;
  readonly dateFormat?: string;
  readonly header?: boolean;
}

export const CSV_WRITE_OPTIONS = [
  "outDelim",
  "outMissing",
  "outDecimal",
  "outDateFormat",
  "outHeader",
  "quoteAll",
  "crlf",
  "append",
  "normalize",
  "excel",
  "delim",
  "missing",
  "decimal",
  "dateFormat",
  "header",
] as const satisfies readonly (keyof CsvWriteOptions)[];
