import { formatMicros, readMicros } from "./calendar/clock.js";
import { patternFor, temporalReader } from "./calendar/date-parsers.js";
import type { ParserOptions } from "./parser-options.js";
import type { Cell, ScalarType } from "./scalar-type.js";
import { SPELLED_TRAITS } from "./scalar-type.js";

/** Microseconds since midnight. */
export const timeType: ScalarType<"time"> = {
  ...SPELLED_TRAITS,
  name: "time",
  kind: "time",
  isTemporal: true,
  arrow: { kind: "time", width: 8, unit: "us" },
  parquet: { type: "INT64", logical_type: { type: "TIME", unit: "MICROS", isAdjustedToUTC: false } },
  example: "13:05:09",
  read: readTime,
  format: formatMicros,
  declaredParsers: ({ dateFormat }) =>
    [...patternFor("time", dateFormat), CLOCK].map((parser) => ({ ...parser, cuts: true })),
  inference: { rank: 5, parsers: ({ dateFormat }) => [...patternFor("time", dateFormat), {}, CLOCK] },
  reader: (parser) => temporalReader("time", parser, readTime),
};

const CLOCK: ParserOptions = { style: "clock" };

function readTime(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  const micros = readMicros(bytes, start, end);
  return micros >= 0 && cell.set(micros);
}
