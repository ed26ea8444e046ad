import { DOT, MINUS, PLUS, spells, ZERO } from "../bytes/ascii.js";
import { type Cell, POWERS_OF_TEN, readDigits, type ScalarType } from "./scalar-type.js";
import { printShortest } from "./shortest-digits.js";

/** IEEE 754 doubles, read correctly rounded and written with the fewest digits that read back the same. */
export const floatType: ScalarType = {
  read: readFloat,
  format: formatFloat,
  print(out, value) {
    if (!printShortest(out, value)) out.text(formatFloat(value));
  },
  toValue: (value) => value,
};

function formatFloat(value: number): string {
  return Math.abs(value) === Infinity ? (value < 0 ? "-Inf" : "Inf") : String(value);
}

function readFloat(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  const sign = bytes[start] === MINUS ? -1 : 1;
  const first = sign < 0 || bytes[start] === PLUS ? start + 1 : start;
  let digits = 0;
  let point = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === DOT && point < 0) point = at;
    else break;
  }
  if (at - first === (point < 0 ? 0 : 1)) return point < 0 && readNonFinite(bytes, first, end, sign, cell);

  const power = (at < end ? readExponent(bytes, at, end) : 0) - (point < 0 ? 0 : at - point - 1);
  if (Number.isNaN(power)) return false;
  // With both operands exact, one multiplication or division rounds correctly.
  if (digits < 2 ** 53 && Math.abs(power) <= 22) {
    return cell.set(sign * (power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power]));
  }
  const value = Number(bytes.toString("latin1", start, end));
  // A number that would turn into infinity or zero is not one that a float can hold.
  return Number.isFinite(value) && (value !== 0 || digits === 0) && cell.set(value);
}

/** The power in `e-12`, or NaN. */
function readExponent(bytes: Buffer, start: number, end: number): number {
  const negative = bytes[start + 1] === MINUS;
  const first = negative || bytes[start + 1] === PLUS ? start + 2 : start + 1;
  const power = spells(bytes, start, start + 1, "e") && first < end ? readDigits(bytes, first, end - first) : -1;
  return power < 0 ? Number.NaN : negative ? -power : power;
}

function readNonFinite(bytes: Buffer, start: number, end: number, sign: number, cell: Cell): boolean {
  if (spells(bytes, start, end, "nan")) return cell.set(Number.NaN);
  return (spells(bytes, start, end, "inf") || spells(bytes, start, end, "infinity")) && cell.set(sign * Infinity);
}
