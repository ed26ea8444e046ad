import { DOT, MINUS, ZERO } from "../../columns/bytes/ascii.js";
import type { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { type InferenceState, VALUES } from "../../columns/text/inference-state.js";
import type { CandidateParser } from "../../columns/text/parser-spec.js";
import { TextColumn } from "../../columns/text/text-column.js";
import type { DecimalType } from "../../columns/types/stored-type.js";
import { StringBuilder, type StringVector } from "../../columns/vectors/string-vector.js";
import { check } from "../faults.js";
import type { ColumnSettings } from "./stored-column.js";

/**
 * Decimals, from the two's-complement integers that `stored` spans. They are held as their digits, like numbers in a
 * CSV, so `1.50` stays `1.50`. The column is an int or a float while that gives every value back, and else a string.
 */
export function readDecimals(
  { scale, isBigEndian }: DecimalType,
  stored: StringVector,
  { name, file }: ColumnSettings,
): TextColumn {
  check(Math.abs(scale) <= MAX_SCALE, "a decimal's scale is out of range");
  const { bytes, starts, ends, length } = stored;
  const text = new StringBuilder(length * 8);
  let misfit: string | undefined;
  let isWide = false;
  for (let row = 0; row < length; row++) {
    if (!stored.has(row)) {
      text.end(false);
      continue;
    }
    const small = smallInteger(bytes, starts[row], ends[row], isBigEndian);
    if (Math.abs(small) < 1e15 && scale >= 0) printSmall(text.out, small, scale);
    else {
      const unscaled = bigInteger(bytes.subarray(starts[row], ends[row]), isBigEndian);
      const spelling = spell(unscaled, scale);
      if (!fits(spelling, scale)) misfit ??= spelling;
      else isWide ||= scale <= 0 && BigInt(Number(spelling)) !== BigInt(spelling);
      text.out.text(spelling);
    }
    text.end();
  }
  const inference =
    misfit === undefined ? { ...FITS, isWide } : { ruledOut: 1, seen: VALUES, misfit: { text: misfit, file } };
  const format = { file, name, parsers: scale > 0 ? FLOAT : INT, missing: null, head: FITS, final: false };
  return new TextColumn(text.finish(), format, inference, null, true);
}

const MAX_SCALE = 255;
const FITS: InferenceState = { ruledOut: 0, seen: VALUES };
const INT: readonly CandidateParser[] = [{ type: "int" }];
const FLOAT: readonly CandidateParser[] = [{ type: "float" }];

/** The integer as a float: exact below 2^53, and at least 2^53 in magnitude otherwise. */
function smallInteger(bytes: Buffer, start: number, end: number, isBigEndian: boolean): number {
  const step = isBigEndian ? 1 : -1;
  let at = isBigEndian ? start : end - 1;
  let value = end > start && bytes[at] > 127 ? -1 : 0;
  for (let left = end - start; left > 0; left--, at += step) value = value * 256 + bytes[at];
  return value;
}

/** Prints a decimal of up to fifteen digits, which always fits a float, without making a string. */
function printSmall(out: ByteBuffer, unscaled: number, scale: number): void {
  let size = Math.abs(unscaled);
  let digits = 1;
  for (let power = 10; power <= size; power *= 10) digits++;
  digits = Math.max(digits, scale + 1);
  out.reserve(digits + 2);
  const { bytes } = out;
  if (unscaled < 0) bytes[out.length++] = MINUS;
  out.length += scale > 0 ? digits + 1 : digits;
  for (let place = 0, at = out.length; place < digits; place++) {
    if (place === scale && scale > 0) bytes[--at] = DOT;
    const tens = Math.floor(size / 10);
    bytes[--at] = ZERO + (size - tens * 10);
    size = tens;
  }
}

function bigInteger(bytes: Buffer, isBigEndian: boolean): bigint {
  const hex = (isBigEndian ? bytes : Buffer.from(bytes).reverse()).toString("hex");
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${hex}`));
}

function spell(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Whether an int, or for a fraction a float, prints the same digits again. */
function fits(spelling: string, scale: number): boolean {
  if (scale <= 0) return BigInt.asIntN(64, BigInt(spelling)) === BigInt(spelling);
  const significant = (text: string) => text.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
  return significant(String(Number(spelling))) === significant(spelling);
}
