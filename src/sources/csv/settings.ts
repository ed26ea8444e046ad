import { QUOTE } from "../../columns/bytes/ascii.js";
import type { Quoting } from "../../columns/text/grid.js";
import { advise } from "../../errors/advice.js";
import { oneOf, wholeNumber } from "../../errors/options.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import { type Dialect, delimiterOf } from "../../formats/csv/dialect.js";
import { checkTypingOptions } from "../../inference/typing-options.js";
import { encodingName } from "../bytes/text-encoding.js";
import { type ErrorMode, errorMode } from "../rows/bad-rows.js";
import type { CsvOptions } from "./options.js";

/** The options of a CSV reader, checked and in one form. */
export interface CsvSettings {
  readonly given: GivenDialect;
  /** The lines of the header, in rising order and perhaps none; `undefined` leaves it to detection. */
  readonly headerLines: readonly number[] | undefined;
  readonly names: readonly string[] | undefined;
  readonly skipTo: number | undefined;
  readonly footerSkip: number;
  readonly limit: number;
  readonly onError: ErrorMode;
  readonly engine: "auto" | "csv-parse";
}

/** The parts of a dialect that the user gave. */
export interface GivenDialect extends Partial<Omit<Dialect, "quoting">> {
  /** `null` for none. */
  readonly quotes?: Omit<Quoting, "escape"> | null;
  readonly escape?: number;
}

export function settingsOf(options: CsvOptions): CsvSettings {
  checkTypingOptions(options);
  if (options.encoding !== undefined) encodingName(options.encoding);
  for (const flag of ["ignoreRepeated", "trim", "keepEmptyRows", "normalizeNames", "transposed", "infer"] as const) {
    if (options[flag] !== undefined && typeof options[flag] !== "boolean")
      throw badOption(`${flag} must be true or false.`);
  }
  const { headerLines, names } = headerOf(options);
  const skipTo = options.skipTo === undefined ? undefined : wholeNumber("skipTo", options.skipTo, 1);
  const lastHeaderLine = headerLines === undefined ? 1 : (headerLines.at(-1) ?? 0);
  if (skipTo !== undefined && skipTo <= lastHeaderLine) {
    throw badOption(
      `the data cannot start on line ${skipTo}, as the header is on line ${lastHeaderLine}. Raise ${advise("skipTo")}, or use ${advise("header", "none")}.`,
    );
  }
  return {
    given: givenDialect(options),
    headerLines,
    names,
    skipTo,
    footerSkip: wholeNumber("footerSkip", options.footerSkip ?? 0),
    limit: options.limit === undefined ? Infinity : wholeNumber("limit", options.limit),
    onError: errorMode(options),
    engine: oneOf("engine", options.engine ?? "auto", ["auto", "csv-parse"]),
  };
}

function headerOf({ header, names }: CsvOptions): Pick<CsvSettings, "headerLines" | "names"> {
  const isNames = (list: unknown): list is string[] =>
    Array.isArray(list) && list.length > 0 && list.every((name) => typeof name === "string");
  if (names !== undefined && !isNames(names)) throw badOption("names must be a list of texts.");
  if (isNames(header)) {
    if (names !== undefined) throw badOption("header and names both give names. Use one of them.");
    return { headerLines: [], names: header };
  }
  if (header === false || header === "none" || header === 0) return { headerLines: [], names };
  if (header === undefined) return { headerLines: names === undefined ? undefined : [], names };
  if (header === true) return { headerLines: undefined, names };
  const lines = [header].flat().map((line) => wholeNumber("a header line", line, 1));
  if (lines.some((line, index) => line <= lines[index - 1]))
    throw badOption("the header lines must be in rising order.");
  return { headerLines: lines, names };
}

function givenDialect({ delim, quote, escape: escapeText, comment, ignoreRepeated, trim }: CsvOptions): GivenDialect {
  if (quote !== undefined && quote !== "none" && !/^[!-~]{0,2}$/.test(quote)) {
    throw badOption(`quote must be one ASCII character, a pair of them, or none, not ${quoted(String(quote))}.`);
  }
  if (escapeText !== undefined && !/^[!-~]$/.test(escapeText)) {
    throw badOption(`escape must be one ASCII character, not ${quoted(String(escapeText))}.`);
  }
  if (comment !== undefined && (typeof comment !== "string" || !/^[^\r\n]+$/.test(comment))) {
    throw badOption('comment must be the text that starts a comment, such as "#".');
  }
  const marks = quote === "none" ? "" : quote;
  const delimiter = delim === undefined ? undefined : delimiterOf("delim", delim);
  if ([...(marks ?? String.fromCharCode(QUOTE)), ...(escapeText ?? "")].some((mark) => delimiter?.includes(mark))) {
    throw badOption(`the delimiter ${quoted(delimiter ?? "")} holds the quote or the escape. Change one of them.`);
  }
  return {
    delim: delimiter,
    quotes:
      marks === undefined
        ? undefined
        : marks === ""
          ? null
          : { open: marks.charCodeAt(0), close: marks.charCodeAt(marks.length - 1) },
    escape: escapeText?.charCodeAt(0),
    comment,
    ignoreRepeated,
    trim: trim === undefined ? undefined : trim ? "both" : "none",
  };
}
