// Floats as whole multiples of a unit so small that any float, and any product of two, is one. It is slow, and exact.
import { FLOAT, FLOAT_WORDS } from "../../columns/arrays/float-bits.js";

/** The least float is 2^-1074. */
const FRACTION_BITS = 1074 * 2;

export const ONE = 1n << BigInt(FRACTION_BITS);

export function fixedPointOf(finite: number): bigint {
  const { mantissa, exponent } = partsOf(finite);
  return mantissa << BigInt(exponent + FRACTION_BITS);
}

export function fixedPointOfProduct(x: number, y: number): bigint {
  const [a, b] = [partsOf(x), partsOf(y)];
  return (a.mantissa * b.mantissa) << BigInt(a.exponent + b.exponent + FRACTION_BITS);
}

function partsOf(finite: number): { mantissa: bigint; exponent: number } {
  FLOAT[0] = finite;
  const exponent = (FLOAT_WORDS[1] >>> 20) & 0x7ff;
  const mantissa = ((FLOAT_WORDS[1] & 0xfffff) + (exponent > 0 ? 2 ** 20 : 0)) * 2 ** 32 + (FLOAT_WORDS[0] >>> 0);
  return { mantissa: BigInt(finite < 0 ? -mantissa : mantissa), exponent: Math.max(exponent, 1) - 1075 };
}

/** The float nearest to a fraction whose denominator is positive. */
export function nearestFloat(numerator: bigint, denominator: bigint): number {
  if (numerator <= 0n) return numerator === 0n ? 0 : -nearestFloat(-numerator, denominator);
  // The quotient is found to 64 bits or more. Its last bit is set if anything was left over, so that it rounds as the fraction does.
  const shift = 72 + (denominator.toString(16).length - numerator.toString(16).length) * 4;
  const [top, bottom] =
    shift >= 0 ? [numerator << BigInt(shift), denominator] : [numerator, denominator << BigInt(-shift)];
  const quotient = Number((top / bottom) | BigInt(top % bottom !== 0n));
  return quotient * 2 ** -Math.ceil(shift / 2) * 2 ** -Math.floor(shift / 2);
}
