import { advise } from "../../errors/advice.js";
import { declaredDates, patternFor, STYLES, takesStandard, temporalReader } from "./calendar/date-parsers.js";
import { formatDays, MILLIS_PER_DAY, readDays } from "./calendar/days.js";
import type { ParserOptions } from "./parser-options.js";
import type { Cell, ScalarType } from "./scalar-type.js";
import { readString, SPELLED_TRAITS } from "./scalar-type.js";

/** Days since 1970-01-01 in the Gregorian calendar. */
export const dateType: ScalarType<"date"> = {
  ...SPELLED_TRAITS,
  name: "date",
  kind: "date",
  isTemporal: true,
  arrow: { kind: "date", width: 4 },
  parquet: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
  example: "2024-02-29",
  read: readDate,
  format: formatDays,
  fromValue(value, cell) {
    if (!(value instanceof Date)) return readString(readDate, value, cell);
    return value.getTime() % MILLIS_PER_DAY === 0 && cell.set(value.getTime() / MILLIS_PER_DAY);
  },
  declaredParsers: ({ dateFormat }) => declaredDates("date", dateFormat, [{}]),
  inference: {
    rank: 3,
    parsers: ({ dateFormat }) => [
      ...patternFor("date", dateFormat),
      {},
      ...(dateFormat === undefined ? STYLES : BESIDE_PATTERN),
    ],
  },
  reader: (parser) => temporalReader("date", parser, readDate),
  parseKernel: (parser) => (takesStandard(parser) ? { name: "parseDates" } : undefined),
  printKernel: "printDates",
};

const UNFIT_DOUBT = `it looks like dates, but not all of them fit the pattern. Check ${advise("dateFormat")}.`;

/** A user's pattern replaces the numeric styles. Cells that fit only those stay text, and are reported. */
const BESIDE_PATTERN: readonly ParserOptions[] = [
  { style: "named" },
  { style: "day first", staysText: true, doubt: UNFIT_DOUBT },
  { style: "month first", staysText: true, doubt: UNFIT_DOUBT },
];

function readDate(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  const days = end - start === 10 ? readDays(bytes, start) : Number.NaN;
  return !Number.isNaN(days) && cell.set(days);
}
