import { constantFloats, withOffsetMask } from "../../columns/arrays/constants.js";
import { bothValid } from "../../columns/arrays/rows.js";
import { textBehind } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { WeirError } from "../../errors/weir-error.js";
import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { type Arguments, isUntyped } from "../core/arguments.js";
import { exactAt, exactInts } from "../core/exact-ints.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { joinText } from "./text.js";

export const arithmeticOperators: readonly ScalarFunction[] = [
  {
    signature: "a + b",
    description: "Adds numbers, or joins text. Ints stay exact, or fail past 64 bits.",
    apply(args) {
      if (args.count === 1) return args.numbers(0);
      const columns = args.all((index) => args.column(index));
      const isText = (column: Column) => ["string", "categorical"].includes(column.type) && !isUntyped(column);
      // Beside a number, a column of a file is more likely numbers with a stray word in them, which the error then names.
      const isStray = (column: Column, index: number) =>
        textBehind(column) !== undefined && isNumeric(columns[1 - index].type);
      if (columns.some((column, index) => isText(column) && !isStray(column, index)))
        return joinText([args.text(0), args.text(1)], args.rows);
      return compute(ADD, operand(args, 0), operand(args, 1));
    },
  },
  {
    signature: "a - b",
    description: "Subtracts; alone, it negates.",
    apply: (args) =>
      args.count === 1 ? negated(args.numbers(0)) : compute(SUBTRACT, operand(args, 0), operand(args, 1)),
  },
  {
    signature: "a * b",
    description: "Multiplies.",
    apply: (args) => compute(MULTIPLY, args.numbers(0), args.numbers(1)),
  },
  {
    signature: "a / b",
    description: "Divides, and always gives a float.",
    apply: (args) => compute(DIVIDE, args.numbers(0), args.numbers(1)),
  },
  {
    signature: "a % b",
    description: "The remainder, with the sign of a.",
    apply: (args) => compute(REMAINDER, args.numbers(0), args.numbers(1)),
  },
  {
    signature: "a ** b",
    description: "A power. Of two ints it is an int, unless b is a negative constant.",
    apply(args) {
      const isNegative = args.isConstant(1) && Number(args.constant(1)) < 0;
      return compute(isNegative ? { floats: POWER.floats } : POWER, args.numbers(0), args.numbers(1));
    },
  },
];

function operand(args: Arguments, index: number): NumberVector {
  const column = args.column(index);
  if (column.type !== "date" && column.type !== "timestamp") return args.numbers(index);
  throw args.wrongType(index, "a number", column, "Use addDays() or daysBetween().");
}

export interface Operation {
  floats(a: Float64Array, b: Float64Array, out: Float64Array): void;
  /** Absent if the result is always a float. */
  exact?(a: bigint, b: bigint): bigint;
}

/** `operator` is the number that the kernel knows it by. */
function byKernel(operator: number): Operation["floats"] {
  return (a, b, results) =>
    call("arithmetic", operator, ...withOffsetMask(a), ...withOffsetMask(b), results.length, out(results));
}

export const ADD: Operation = {
  floats: byKernel(0),
  exact: (a, b) => a + b,
};

const SUBTRACT: Operation = {
  floats: byKernel(1),
  exact: (a, b) => a - b,
};

const MULTIPLY: Operation = {
  floats: byKernel(2),
  exact: (a, b) => a * b,
};

const DIVIDE: Operation = {
  floats: byKernel(3),
};

const REMAINDER: Operation = {
  floats(a, b, results) {
    for (let row = 0; row < results.length; row++) results[row] = a[row] % b[row];
  },
  exact(a, b) {
    if (b === 0n) throw new WeirError("BAD_VALUE", `${a} % 0 has no value. Guard it, as in b != 0 ? a % b : null.`);
    return a % b;
  },
};

const POWER: Operation = {
  floats(a, b, results) {
    for (let row = 0; row < results.length; row++) results[row] = b[row] === 2 ? a[row] * a[row] : a[row] ** b[row];
  },
  exact(a, b) {
    if (b < 0n) throw new WeirError("BAD_VALUE", `${a} ** ${b} is not an int. Convert the base with float().`);
    // Any base but -1, 0 and 1 has overflowed by the 64th power, so only the parity of a higher one matters.
    return a ** (b > 64n ? 64n + (b % 2n) : b);
  },
};

/** Floats do the work. For ints, the rare rows whose result a float may have rounded are done again exactly. */
export function compute(operation: Operation, a: NumberVector, b: NumberVector): NumberVector {
  const values = beside(Float64Array, a.length, a.values, b.values);
  const valid = bothValid(a.valid, b.valid);
  operation.floats(a.values, b.values, values);
  const { exact } = operation;
  if (exact === undefined || a.type === "float" || b.type === "float") return new NumberVector("float", values, valid);
  const type = a.type === "null" || b.type === "null" ? "null" : "int";
  // The engine's power is not correctly rounded, so it is trusted for small results only.
  const limit = operation === POWER ? 2 ** 31 : Number.MAX_SAFE_INTEGER;
  if (a.residual === null && b.residual === null && call("areWhole", inOut(values), values.length, limit))
    return new NumberVector(type, values, valid);
  return exactInts(a.length, (row) => {
    if (valid?.[row] === 0) return null;
    const isRight =
      Number.isInteger(values[row]) && Math.abs(values[row]) <= limit && !a.residualAt(row) && !b.residualAt(row);
    return isRight ? values[row] + 0 : exact(exactAt(a, row), exactAt(b, row));
  });
}

function negated(x: NumberVector): NumberVector {
  return compute(MULTIPLY, x, new NumberVector("int", constantFloats(-1, x.length)));
}
