import { DatePattern } from "../../columns/types/calendar/strftime.js";
import { checkOptions } from "../../errors/options.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import { delimiterOf } from "../../formats/csv/dialect.js";
import { checkMark } from "../../inference/typing-options.js";
import { CSV_WRITE_OPTIONS, type CsvWriteOptions } from "./options.js";

/** The options of a CSV writer, checked and in one form. */
export interface CsvStyle {
  readonly delim: string;
  readonly lineEnd: string;
  readonly missing: string;
  /** `undefined` for a point. */
  readonly decimal: string | undefined;
  readonly dates: DatePattern | undefined;
  readonly header: boolean;
  readonly quoteAll: boolean;
  readonly normalize: boolean;
  readonly excel: boolean;
}

export function styleOf(verb: string, options: CsvWriteOptions): CsvStyle {
  checkOptions(verb, options, CSV_WRITE_OPTIONS);
  const { quoteAll = false, normalize = false, excel = false, crlf = excel } = options;
  const delim = delimiterOf("outDelim", options.outDelim ?? options.delim ?? ",");
  if (delim.includes('"')) throw badOption(`the delimiter ${quoted(delim)} holds a quote. Choose another.`);
  const decimal = checkMark("outDecimal", options.outDecimal ?? options.decimal ?? ".");
  const dateFormat = options.outDateFormat ?? options.dateFormat;
  return {
    delim,
    lineEnd: crlf ? "\r\n" : "\n",
    missing: String(options.outMissing ?? options.missing ?? ""),
    decimal: decimal === "." ? undefined : decimal,
    dates: dateFormat === undefined ? undefined : new DatePattern(String(dateFormat)),
    header: options.outHeader ?? options.header ?? true,
    quoteAll,
    normalize,
    excel,
  };
}
