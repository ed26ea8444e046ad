import { advise } from "../../errors/advice.js";
import { MINUS, PLUS, SPACE, spells } from "../bytes/ascii.js";
import { formatMicros, readMicros, readOffset, setTimestamp, splitTimestamp } from "./calendar/clock.js";
import { declaredDates, patternFor, STYLES, takesStandard, temporalReader } from "./calendar/date-parsers.js";
import { formatDays, readDays } from "./calendar/days.js";
import type { ParserOptions, Spelling } from "./parser-options.js";
import { Cell, readString, type ScalarType, SPELLED_TRAITS } from "./scalar-type.js";

const ZONINGS: readonly ParserOptions[] = [{}, { zoned: true }];

/** A wall-clock time with no zone: microseconds since 1970. */
export const timestampType = timestampIn(undefined);

const UTC = timestampIn("UTC");

/** With a zone it is an instant: read with `Z` or an offset, held in UTC, and spelled with `Z`. */
function timestampIn(zone: string | undefined): ScalarType<"timestamp"> {
  const isZoned = zone !== undefined;
  const read = isZoned ? readZoned : readLocal;
  return {
    ...SPELLED_TRAITS,
    name: "timestamp",
    parameters: isZoned ? { zone } : {},
    kind: isZoned ? "timestamp with a zone" : "timestamp",
    isTemporal: true,
    arrow: { kind: "timestamp", width: 8, unit: "us", zone },
    parquet: {
      type: "INT64",
      // The legacy `converted_type` always means an instant.
      converted_type: isZoned ? "TIMESTAMP_MICROS" : undefined,
      logical_type: { type: "TIMESTAMP", unit: "MICROS", isAdjustedToUTC: isZoned },
    },
    example: "2024-02-29T13:05:09",
    withParameters: (given) =>
      given.zone === undefined ? timestampType : given.zone === "UTC" ? UTC : timestampIn(given.zone),
    read,
    format: isZoned ? formatZoned : formatTimestamp,
    printKernel: isZoned ? "printInstants" : "printTimestamps",
    fromValue(value, cell) {
      if (!(value instanceof Date)) return readString(read, value, cell);
      return !Number.isNaN(value.getTime()) && cell.setExact(BigInt(value.getTime()) * 1000n);
    },
    suitedTo: (value) => (UTC.fromValue(value, new Cell()) ? UTC : timestampType),
    standardParsers: ZONINGS,
    declaredParsers: ({ dateFormat }) =>
      declaredDates("timestamp", dateFormat, ZONINGS).map((parser) => ({ ...parser, cuts: true })),
    inference: { rank: 4, parsers: inferredParsers },
    reader: (parser) => temporalReader("timestamp", parser, parser.zoned ? readZoned : readLocal),
    parseKernel: (parser) =>
      takesStandard(parser) ? { name: "parseTimestamps", argument: Number(parser.zoned === true) } : undefined,
  };
}

const SHORT_YEAR_DOUBT = `it looks like dates whose years have two digits. Say how to read them with ${advise("dateFormat")}, such as %d/%m/%y.`;

function inferredParsers({ dateFormat }: Spelling): ParserOptions[] {
  const styles = dateFormat === undefined ? STYLES : stylesBeside(dateFormat);
  return [
    ...patternFor("timestamp", dateFormat),
    ...ZONINGS.flatMap((zoning) => [zoning, ...styles.map((style) => ({ ...zoning, ...style }))]),
    { style: "short year", lenient: true, staysText: true, doubt: SHORT_YEAR_DOUBT },
  ];
}

/** A user's pattern replaces the numeric styles, but its order of day and month applies to timestamps too. */
function stylesBeside(pattern: string): ParserOptions[] {
  const first = /^%-?([dm])\W+%-?[dm]/.exec(pattern)?.[1];
  if (first === undefined) return [{ style: "named" }];
  return [{ style: first === "d" ? "day first" : "month first" }, { style: "named" }];
}

function formatTimestamp(value: number, residual: number): string {
  const { days, micros } = splitTimestamp(value, residual);
  return `${formatDays(days)}T${formatMicros(micros)}`;
}

function formatZoned(value: number, residual: number): string {
  return `${formatTimestamp(value, residual)}Z`;
}

function readTimestamp(bytes: Buffer, start: number, end: number, offsetMinutes: number, cell: Cell): boolean {
  if (end - start < 16 || (bytes[start + 10] !== SPACE && !spells(bytes, start + 10, start + 11, "t"))) return false;
  const days = readDays(bytes, start);
  const micros = readMicros(bytes, start + 11, end);
  return !Number.isNaN(days) && micros >= 0 && setTimestamp(cell, days, micros - offsetMinutes * 60e6);
}

function readLocal(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  return readTimestamp(bytes, start, end, 0, cell);
}

function readZoned(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (spells(bytes, end - 1, end, "z")) return readTimestamp(bytes, start, end - 1, 0, cell);
  if (spells(bytes, end - 4, end, " utc")) return readTimestamp(bytes, start, end - 4, 0, cell);
  let sign = start + 16;
  while (sign < end && bytes[sign] !== PLUS && bytes[sign] !== MINUS) sign++;
  const minutes = readOffset(bytes, sign + 1, end);
  const clockEnd = bytes[sign - 1] === SPACE ? sign - 1 : sign;
  return minutes >= 0 && readTimestamp(bytes, start, clockEnd, bytes[sign] === MINUS ? -minutes : minutes, cell);
}
