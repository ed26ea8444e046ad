// The parsers that dates, times and timestamps offer, and their readers.

import { advise } from "../../../errors/advice.js";
import type { DateStyle, ParserOptions } from "../parser-options.js";
import type { CellReader } from "../scalar-type.js";
import type { TemporalName } from "./date-parts.js";
import { styledReader } from "./date-styles.js";
import { truncatingReader } from "./nanoseconds.js";
import { DatePattern } from "./strftime.js";

const ORDER_DOUBT = `its dates could be day-first or month-first. Say which with ${advise("dateFormat")}, such as %d/%m/%Y or %m/%d/%Y.`;

export const STYLES: readonly ParserOptions[] = [
  { style: "year first" },
  { style: "day first", doubt: ORDER_DOUBT },
  { style: "month first", doubt: ORDER_DOUBT },
  { style: "named" },
];

/** The styles that can be read in only one way, which a mixed parser takes beside its own. */
export const UNAMBIGUOUS_STYLES: readonly DateStyle[] = ["year first", "named"];

/** The parser for the user's pattern, if there is one and it spells this type. */
export function patternFor(type: TemporalName, pattern: string | undefined): ParserOptions[] {
  const given = pattern === undefined ? undefined : new DatePattern(pattern);
  return given?.type === type ? [{ zoned: given.zoned, pattern, respell: true }] : [];
}

/** A declared date or timestamp is read by the pattern of either. Beside a pattern, only year-first dates are tried. */
export function declaredDates(
  type: "date" | "timestamp",
  pattern: string | undefined,
  zonings: readonly ParserOptions[],
): ParserOptions[] {
  const given = [...patternFor("date", pattern), ...patternFor("timestamp", pattern)];
  const styles = given.length > 0 ? STYLES.slice(0, 1) : STYLES;
  return [
    ...given.map((parser) => ({ ...parser, zoned: parser.zoned && type === "timestamp" })),
    ...zonings.flatMap((zoning) => styles.map((style) => ({ ...zoning, ...style }))),
  ];
}

export function temporalReader(type: TemporalName, parser: ParserOptions, standard: CellReader): CellReader {
  const { cuts, pattern, style, isMixed } = parser;
  if (cuts) return truncatingReader(temporalReader(type, { ...parser, cuts: false }, standard));
  if (pattern !== undefined) return new DatePattern(pattern).reader(type);
  if (style === undefined) return standard;
  if (!isMixed) return styledReader(style, type, parser, standard);
  const readers = [...new Set([style, ...UNAMBIGUOUS_STYLES])].map((one) => styledReader(one, type, parser, standard));
  return (bytes, start, end, cell) => readers.some((read) => read(bytes, start, end, cell));
}

/** Whether a parser of dates or timestamps reads the standard spelling, whatever else it reads. */
export function takesStandard({ pattern, style }: ParserOptions): boolean {
  return pattern === undefined && (style === undefined || style === "year first");
}
