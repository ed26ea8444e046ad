import { COLON, MINUS, PLUS, SPACE, spells } from "../bytes/ascii.js";
import { formatDays, readDays } from "./date.js";
import { type Cell, exactOf, readDigits, type ScalarType } from "./scalar-type.js";
import { formatMicros, MICROS_PER_DAY, readMicros } from "./time.js";

/** A wall-clock reading with no zone: microseconds since 1970, spelled `2024-02-29T13:05:09`. */
export const timestampType: ScalarType = {
  read: (bytes, start, end, cell) => readTimestamp(bytes, start, end, 0, cell),
  format: formatTimestamp,
  toValue: formatTimestamp,
};

/** An instant: read with `Z` or an offset, held in UTC, and spelled with `Z`. */
export const zonedTimestampType: ScalarType = {
  read: readZoned,
  format: formatZoned,
  toValue: formatZoned,
};

/** Stores a day and the microseconds into it, exactly also for the years past 2255 that a float cannot hold. */
export function setTimestamp(cell: Cell, days: number, micros: number): boolean {
  if (Math.abs(days) < 100_000) return cell.set(days * MICROS_PER_DAY + micros);
  return cell.setExact(BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(micros));
}

/** The day of a timestamp and the microseconds into that day. */
export function splitTimestamp(value: number, residual: number): { days: number; micros: number } {
  const remainder = Number.isSafeInteger(value)
    ? value % MICROS_PER_DAY
    : Number(exactOf(value, residual) % BigInt(MICROS_PER_DAY));
  const micros = (remainder + MICROS_PER_DAY) % MICROS_PER_DAY;
  return { days: Math.round((value - micros) / MICROS_PER_DAY), micros };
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

function readZoned(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (spells(bytes, end - 1, end, "z")) return readTimestamp(bytes, start, end - 1, 0, cell);
  if (spells(bytes, end - 4, end, " utc")) return readTimestamp(bytes, start, end - 4, 0, cell);
  let sign = start + 16;
  while (sign < end && bytes[sign] !== PLUS && bytes[sign] !== MINUS) sign++;
  const minutes = readOffset(bytes, sign + 1, end);
  const clockEnd = bytes[sign - 1] === SPACE ? sign - 1 : sign;
  return minutes >= 0 && readTimestamp(bytes, start, clockEnd, bytes[sign] === MINUS ? -minutes : minutes, cell);
}

/** `HH`, `HHMM` or `HH:MM` as minutes, or -1. */
export function readOffset(bytes: Buffer, start: number, end: number): number {
  const length = end - start;
  if (length !== 2 && length !== 4 && !(length === 5 && bytes[start + 2] === COLON)) return -1;
  const hours = readDigits(bytes, start, 2);
  const minutes = length === 2 ? 0 : readDigits(bytes, end - 2, 2);
  return hours < 0 || hours > 23 || minutes < 0 || minutes > 59 ? -1 : hours * 60 + minutes;
}
