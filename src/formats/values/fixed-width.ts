import { isUtf8 } from "node:buffer";
import { rowRange, type Validity } from "../../columns/arrays/rows.js";
import { viewOf } from "../../columns/bytes/byte-buffer.js";
import { exactOf } from "../../columns/types/scalar-type.js";
import type { FixedType } from "../../columns/types/stored-type.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { WeirError } from "../../errors/weir-error.js";
import { readClocks, readMillisecondDates } from "./clocks.js";
import { readDecimals } from "./decimals.js";
import { readIntegers } from "./integers.js";
import type { ColumnSettings } from "./stored-column.js";

/**
 * The column of the values that lie end to end in `bytes`. If its type cannot hold one of them exactly, all become
 * text, in the spelling that a later widening gives the others.
 */
export function readFixed(type: FixedType, bytes: Buffer, valid: Validity, settings: ColumnSettings): Column {
  switch (type.kind) {
    case "int": {
      const ints = readIntegers(bytes, type.width, type.signed, valid);
      return type.width === 8 && !type.signed ? unsignedLongs(ints) : ints;
    }
    case "float":
      return new NumberVector("float", readFloats(bytes, type.width), valid);
    case "decimal":
      return readDecimals(type, spansOf(bytes, type.width, valid), settings);
    case "date":
      if (type.width === 8) return readMillisecondDates(bytes, valid);
      return new NumberVector("date", readIntegers(bytes, 4, true, valid).values, valid);
    case "time":
    case "timestamp":
    case "duration":
      return settings.isRaw
        ? readIntegers(bytes, type.width, true, valid)
        : readClocks(type, bytes, valid, settings.onCut);
    case "uuid":
      return spelled(bytes.length / 16, valid, (row) =>
        bytes.toString("hex", row * 16, row * 16 + 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
      );
    case "bytes":
      return checkText(spansOf(bytes, type.width, valid));
  }
}

/** Refuses bytes that are not UTF-8, which would turn into replacement characters. */
export function checkText(strings: StringVector): StringVector {
  const { bytes, starts, ends, length } = strings;
  const isInsideCharacter = (at: number) => at < bytes.length && (bytes[at] & 0xc0) === 0x80;
  // If all the bytes are text, so is any span that starts and ends between characters.
  const allText = isUtf8(bytes);
  for (let row = 0; row < length; row++) {
    if (starts[row] === ends[row]) continue;
    if (allText && !isInsideCharacter(starts[row]) && !isInsideCharacter(ends[row])) continue;
    if (!isUtf8(bytes.subarray(starts[row], ends[row]))) {
      throw new WeirError("BAD_VALUE", "a value is not UTF-8 text. Drop the column, or make the file again.");
    }
  }
  return strings;
}

function spelled(length: number, valid: Validity, spell: (row: number) => string): StringVector {
  return StringVector.from(Array.from({ length }, (_, row) => (valid?.[row] === 0 ? null : spell(row))));
}

function spansOf(bytes: Buffer, width: number, valid: Validity): StringVector {
  const starts = rowRange(0, bytes.length / width).map((row) => row * width);
  const ends = starts.map((start, row) => (valid?.[row] === 0 ? start : start + width));
  return new StringVector(bytes, starts, ends, valid);
}

function unsignedLongs(ints: NumberVector): Column {
  const { values, length, valid } = ints;
  const isTooLarge = (value: number, row: number) =>
    value > 2 ** 63 || (value === 2 ** 63 && ints.residualAt(row) >= 0);
  return values.some(isTooLarge)
    ? spelled(length, valid, (row) => `${exactOf(values[row], ints.residualAt(row))}`)
    : ints;
}

function readFloats(bytes: Buffer, width: number): Float64Array {
  const values = new Float64Array(bytes.length / width);
  const view = viewOf(bytes);
  if (width === 8) new Uint8Array(values.buffer).set(bytes);
  else if (width === 4) for (let row = 0; row < values.length; row++) values[row] = view.getFloat32(row * 4, true);
  else for (let row = 0; row < values.length; row++) values[row] = halfFloat(view.getUint16(row * 2, true));
  return values;
}

function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}
