import { afterDigits, COLON, COMMA, SPACE, spells } from "../../bytes/ascii.js";
import type { DateStyle, ParserOptions } from "../parser-options.js";
import type { CellReader } from "../scalar-type.js";
import { DateParts, type TemporalName } from "./date-parts.js";
import { DatePattern } from "./strftime.js";

const bySeparator = (...codes: string[]) => ["/", ".", "-", ". "].map((separator) => codes.join(separator));

/** The date spellings that inference knows. */
const DATES: Readonly<Record<DateStyle, readonly string[]>> = {
  "year first": [...bySeparator("%Y", "%m", "%d"), "%Y年%m月%d日"],
  "day first": bySeparator("%d", "%m", "%Y"),
  "month first": bySeparator("%m", "%d", "%Y"),
  named: ["%d %b %Y", "%d-%b-%Y", "%d/%b/%Y", "%d%b%Y", "%d. %b %Y", "%d %b, %Y", "%Y-%b-%d", "%Y %b %d"]
    .concat("%b %d, %Y", "%b %d %Y", "%b. %d, %Y", "%b-%d-%Y")
    .concat("%a, %d %b %Y", "%a %d %b %Y", "%a, %b %d, %Y", "%a %b %d %Y"),
  "short year": ["%d/%m/%y", "%m/%d/%y", "%y/%m/%d", "%d.%m.%y", "%d-%m-%y", "%m-%d-%y", "%d-%b-%y", "%d %b %y"],
  clock: [],
};

const CLOCKS = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p", "%I:%M:%S%p", "%I:%M%p"];

/** A cheap test for each style. Its patterns are compiled only once a cell passes, so mostly never. */
const OUTLINES: Readonly<Record<DateStyle, RegExp>> = {
  "year first": /^\d{4}\D+\d+\D+\d/,
  "day first": /^\d\d?\D+\d+\D+\d{4}/,
  "month first": /^\d\d?\D+\d+\D+\d{4}/,
  named: /^(?=.*[a-z]{3})(?=.*\d{4})\D*\d+\D+\d/i,
  "short year": /^\d\d?\D+(\d+\D+)?\d\d?(\D|$)/,
  clock: /^$/,
};

/** Reads a date, a time or both in any spelling of a style. A `lenient` reader takes a date for a timestamp and back. */
export function styledReader(
  style: DateStyle,
  type: TemporalName,
  { zoned, lenient }: ParserOptions,
  standard: CellReader,
): CellReader {
  const readStandard = style === "year first" || style === "clock" ? standard : null;
  const parts = new DateParts();
  let dates: readonly DatePattern[] | undefined;
  let clocks: readonly DatePattern[] | undefined;

  function readClock(bytes: Buffer, start: number, end: number): boolean {
    // `16:9` is a ratio.
    const colon = afterDigits(bytes, start, end);
    if (bytes[colon] !== COLON || afterDigits(bytes, colon + 1, end) !== colon + 3) return false;
    clocks ??= compiled(zoned ? CLOCKS.flatMap((clock) => [`${clock}%z`, `${clock} %z`]) : CLOCKS);
    for (const clock of clocks) {
      parts.clearClock();
      if (clock.match(bytes, start, end, parts) === end) return true;
    }
    return false;
  }

  return (bytes, start, end, cell) => {
    if (readStandard?.(bytes, start, end, cell)) return true;
    if (type === "time") return readClock(bytes, start, end) && parts.store(type, cell);
    if (end - start < 6 || end - start > 80) return false;
    if (dates === undefined && !OUTLINES[style].test(bytes.toString("utf8", start, end))) return false;
    dates ??= compiled(DATES[style]);
    for (const date of dates) {
      parts.clear();
      const at = date.match(bytes, start, end, parts);
      if (at < 0) continue;
      const isRead =
        at === end
          ? type === "date" || (lenient && !zoned)
          : (type === "timestamp" || lenient) && readClock(bytes, afterSeparator(bytes, at, end), end);
      if (isRead && parts.store(type, cell)) return true;
    }
    return false;
  };
}

/** Skips what separates a date from its time: `T`, a colon as in web logs, or spaces after an optional comma. */
function afterSeparator(bytes: Buffer, from: number, end: number): number {
  if (bytes[from] === COLON || spells(bytes, from, from + 1, "t")) return from + 1;
  let at = bytes[from] === COMMA ? from + 1 : from;
  while (at < end && bytes[at] === SPACE) at++;
  return at > from ? at : end;
}

const patterns = new Map<string, DatePattern>();

function compiled(texts: readonly string[]): DatePattern[] {
  return texts.map((text) => {
    const pattern = patterns.get(text) ?? new DatePattern(text);
    patterns.set(text, pattern);
    return pattern;
  });
}
