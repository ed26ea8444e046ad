import { COLON, DOT } from "../../bytes/ascii.js";
import type { Cell } from "../scalar-type.js";
import { exactOf, padded, readDigits } from "../scalar-type.js";

export const MICROS_PER_DAY = 86_400_000_000;

/** `HH:MM`, `HH:MM:SS` or `HH:MM:SS.fraction` as microseconds, or -1. A fraction that would have to be cut is -1 too. */
export function readMicros(bytes: Buffer, start: number, end: number): number {
  const length = end - start;
  if ((length !== 5 && length < 8) || bytes[start + 2] !== COLON) return -1;
  const hour = readDigits(bytes, start, 2);
  const minute = readDigits(bytes, start + 3, 2);
  const second = length === 5 ? 0 : bytes[start + 5] === COLON ? readDigits(bytes, start + 6, 2) : -1;
  const fraction = length <= 8 ? 0 : bytes[start + 8] === DOT ? readFraction(bytes, start + 9, end) : -1;
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 59 || fraction < 0) return -1;
  return ((hour * 60 + minute) * 60 + second) * 1e6 + fraction;
}

/** The digits after a second's point as microseconds, or -1. */
export function readFraction(bytes: Buffer, start: number, end: number): number {
  const kept = Math.min(end - start, 6);
  if (kept === 0 || readDigits(bytes, start + kept, end - start - kept) !== 0) return -1;
  const digits = readDigits(bytes, start, kept);
  return digits < 0 ? -1 : digits * 10 ** (6 - kept);
}

export function formatMicros(micros: number): string {
  const seconds = Math.floor(micros / 1e6);
  const fraction = micros % 1e6;
  const clock = `${padded(Math.floor(seconds / 3600), 2)}:${padded(Math.floor(seconds / 60) % 60, 2)}:${padded(seconds % 60, 2)}`;
  if (fraction === 0) return clock;
  return `${clock}.${fraction % 1000 === 0 ? padded(fraction / 1000, 3) : padded(fraction, 6)}`;
}

/** Stores a day and the microseconds into it, exactly also for the years past 2255 that a float cannot hold. */
export function setTimestamp(cell: Cell, days: number, micros: number): boolean {
  if (Math.abs(days) < 100_000) return cell.set(days * MICROS_PER_DAY + micros);
  return cell.setExact(BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(micros));
}

/** The day of a timestamp and the microseconds into that day. */
export function splitTimestamp(value: number, residual: number): { days: number; micros: number } {
  if (Number.isSafeInteger(value)) {
    // The quotient is never rounded up to a whole day: that would take a value of over 2^53.
    const days = Math.floor(value / MICROS_PER_DAY);
    return { days, micros: value - days * MICROS_PER_DAY };
  }
  const micros = (Number(exactOf(value, residual) % BigInt(MICROS_PER_DAY)) + MICROS_PER_DAY) % MICROS_PER_DAY;
  return { days: Math.round((value - micros) / MICROS_PER_DAY), micros };
}

/** `HH`, `HHMM` or `HH:MM` as minutes, or -1. */
export function readOffset(bytes: Buffer, start: number, end: number): number {
  const length = end - start;
  if (length !== 2 && length !== 4 && !(length === 5 && bytes[start + 2] === COLON)) return -1;
  const hours = readDigits(bytes, start, 2);
  const minutes = length === 2 ? 0 : readDigits(bytes, end - 2, 2);
  return hours < 0 || hours > 23 || minutes < 0 || minutes > 59 ? -1 : hours * 60 + minutes;
}
