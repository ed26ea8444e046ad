import { NumberVector } from "../../columns/vectors/number-vector.js";
import { beside } from "../../kernels/arena.js";
import type { Arguments } from "../core/arguments.js";
import { exactAt, exactInts } from "../core/exact-ints.js";
import type { ScalarFunction } from "../core/function-kinds.js";

export const mathFunctions: readonly ScalarFunction[] = [
  {
    signature: "abs(x)",
    description: "The absolute value.",
    apply(args) {
      const x = args.numbers(0);
      if (x.type === "float") return mapFloats(x, Math.abs);
      return mapInts(x, (row) =>
        Number.isSafeInteger(x.values[row]) ? Math.abs(x.values[row]) : magnitude(exactAt(x, row)),
      );
    },
  },
  {
    signature: "round(x, digits?)",
    description: "Rounds to a number of decimals, 0 by default. A half goes to the even neighbour.",
    apply: (args) => rounded(args, roundHalfEven, (twice, step, isOdd) => twice > step || (twice === step && isOdd)),
  },
  {
    signature: "floor(x, digits?)",
    description: "Rounds down.",
    apply: (args) => rounded(args, Math.floor, () => false),
  },
  {
    signature: "ceil(x, digits?)",
    description: "Rounds up.",
    apply: (args) => rounded(args, Math.ceil, (twice) => twice > 0n),
  },
  {
    signature: "sqrt(x)",
    description: "The square root, which is NaN below 0.",
    apply: (args) => mapFloats(args.numbers(0), Math.sqrt),
  },
  {
    signature: "log(x, base?)",
    description: "The logarithm, natural by default.",
    apply(args) {
      const base = args.constant(1) ?? Math.E;
      if (typeof base !== "number") throw args.wrongType(1, "a number");
      const inBase = base === 10 ? Math.log10 : base === 2 ? Math.log2 : (x: number) => Math.log(x) / Math.log(base);
      return mapFloats(args.numbers(0), args.count === 1 ? Math.log : inBase);
    },
  },
  { signature: "exp(x)", description: "e to the power x.", apply: (args) => mapFloats(args.numbers(0), Math.exp) },
  {
    signature: "isNaN(x)",
    description: "Whether x is NaN, which equals nothing.",
    apply: (args) => mapFloats(args.numbers(0), (x) => +Number.isNaN(x), "bool"),
  },
];

export function mapFloats(
  { values, valid }: NumberVector,
  map: (x: number) => number,
  type: NumberVector["type"] = "float",
): NumberVector {
  const out = beside(Float64Array, values.length, values);
  for (let row = 0; row < out.length; row++) out[row] = map(values[row]);
  return new NumberVector(type, out, valid);
}

function mapInts(x: NumberVector, valueAt: (row: number) => number | bigint): NumberVector {
  return x.type === "null" ? x : exactInts(x.length, (row) => (x.has(row) ? valueAt(row) : null));
}

function magnitude(x: bigint): bigint {
  return x < 0n ? -x : x;
}

function roundHalfEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

/** `goesUp` decides for an int, from twice its distance above the multiple of `step` below, and that multiple's parity. */
function rounded(
  args: Arguments,
  toWhole: (x: number) => number,
  goesUp: (twice: bigint, step: bigint, isOdd: boolean) => boolean,
): NumberVector {
  const x = args.numbers(0);
  const digits = args.wholeConstant(1, 0);
  if (x.type === "float") {
    if (digits === 0) return mapFloats(x, toWhole);
    const scale = Number(`1e${Math.min(Math.abs(digits), 308)}`);
    if (digits < 0) return mapFloats(x, (value) => toWhole(value / scale) * scale);
    return mapFloats(x, (value) => {
      const scaled = value * scale;
      // A value with no more decimals than asked for stays, though 1.1 * 100 is a little over 110.
      return Math.abs(scaled) >= 2 ** 53 || Math.round(scaled) / scale === value ? value : toWhole(scaled) / scale;
    });
  }
  if (digits >= 0) return x;
  const step = 10n ** BigInt(Math.min(-digits, 20));
  return mapInts(x, (row) => {
    const exact = exactAt(x, row);
    const above = ((exact % step) + step) % step;
    return exact - above + (goesUp(above * 2n, step, ((exact - above) / step) % 2n !== 0n) ? step : 0n);
  });
}
