import type { Validity } from "../../columns/arrays/rows.js";
import { viewOf } from "../../columns/bytes/byte-buffer.js";
import { MICROS_PER_DAY, setTimestamp } from "../../columns/types/calendar/clock.js";
import { formatDays, MILLIS_PER_DAY } from "../../columns/types/calendar/days.js";
import { Cell, exactOf, padded } from "../../columns/types/scalar-type.js";
import type { ClockType } from "../../columns/types/stored-type.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberSlots, NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { WeirError } from "../../errors/weir-error.js";
import { readIntegers, setWords, WORD } from "./integers.js";
import { clockType } from "./stored-column.js";

/** Counts of any time unit, as microseconds. Without `onCut`, a column that would lose digits is text. */
export function readClocks(type: ClockType, bytes: Buffer, valid: Validity, onCut?: () => void): Column {
  const { micros, nanos } =
    type.unit === "ns"
      ? splitNanoseconds(bytes, type, valid)
      : { micros: scaled(readIntegers(bytes, type.width, true, valid), MICROS_PER[type.unit]), nanos: undefined };
  const clocks = new NumberVector(clockType(type), micros.values, valid, micros.residual);
  if (type.kind === "time" && clocks.values.some((time) => time < 0 || time > MICROS_PER_DAY + 1e6)) {
    throw new WeirError("BAD_VALUE", "a time lies outside the day. Drop the column, or make the file again.");
  }
  if (!nanos?.some((left) => left !== 0)) return clocks;
  if (onCut === undefined) return withNanoseconds(clocks, nanos);
  onCut();
  return clocks;
}

/** Arrow's date64. Its values should be whole days; any that is not is kept whole, as the text of a timestamp. */
export function readMillisecondDates(bytes: Buffer, valid: Validity): Column {
  const millis = readIntegers(bytes, 8, true, valid);
  const { values, residual } = scaled(millis, 1000);
  const days = millis.values.map((value) => value / MILLIS_PER_DAY);
  if (days.every(Number.isInteger)) return new NumberVector("date", days, valid);
  const stamps = new NumberVector("timestamp", values, valid, residual);
  const spell = (day: number, row: number) => (Number.isInteger(day) ? formatDays(day) : stamps.format(row));
  return StringVector.from(Array.from(days, (day, row) => (stamps.has(row) ? spell(day, row) : null)));
}

const MICROS_PER = { s: 1e6, ms: 1e3, us: 1 };
const JULIAN_DAY_OF_1970 = 2_440_588;

function scaled(ticks: NumberVector, factor: number): NumberVector {
  if (factor === 1) return ticks;
  const slots = new NumberSlots(ticks.length);
  const cell = new Cell();
  for (let row = 0; row < ticks.length; row++) {
    if (!ticks.has(row)) continue;
    const product = ticks.values[row] * factor;
    if (Number.isSafeInteger(product)) cell.set(product);
    else if (!cell.setExact(exactOf(ticks.values[row], ticks.residualAt(row)) * BigInt(factor))) throw tooFar();
    slots.set(row, cell);
  }
  return slots.finish("int");
}

/** Long division by 1000, a 32-bit word at a time, which keeps every step exact in a float. */
function splitNanoseconds(
  bytes: Buffer,
  { kind, width }: ClockType,
  valid: Validity,
): { micros: NumberVector; nanos: Int16Array } {
  const view = viewOf(bytes);
  const nanos = new Int16Array(bytes.length / width);
  const slots = new NumberSlots(nanos.length);
  const cell = new Cell();
  for (let row = 0, at = 0; row < nanos.length; row++, at += width) {
    if (valid !== null && valid[row] === 0) continue;
    const high = view.getInt32(at + 4, true);
    const quotient = Math.floor(high / 1000);
    const low = (high - quotient * 1000) * WORD + view.getUint32(at, true);
    // A negative duration is spelled as a sign and a magnitude, so it is truncated toward zero.
    nanos[row] = kind === "duration" && high < 0 ? (low % 1000) - 1000 * Math.sign(low % 1000) : low % 1000;
    setWords(cell, quotient, (low - nanos[row]) / 1000);
    // INT96 counts from the start of a Julian day, which follows.
    if (width === 12 && !setTimestamp(cell, view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970, cell.value))
      throw tooFar();
    slots.set(row, cell);
  }
  return { micros: slots.finish("int"), nanos };
}

function withNanoseconds(clocks: NumberVector, nanos: Int16Array): StringVector {
  const spell = (left: number, row: number) => {
    const text = clocks.format(row);
    if (left === 0) return text;
    const nine = (_: string, fraction = "", zone = "") =>
      `.${fraction.padEnd(6, "0")}${padded(Math.abs(left), 3)}${zone}`;
    return (left < 0 ? text.replace(/^-?/, "-") : text).replace(/(?:\.(\d+))?(Z?)$/, nine);
  };
  return StringVector.from(Array.from(nanos, (left, row) => (clocks.has(row) ? spell(left, row) : null)));
}

function tooFar(): WeirError {
  return new WeirError(
    "OVERFLOW",
    "a value spans more than 292,000 years, or lies that far from 1970. Drop the column.",
  );
}
