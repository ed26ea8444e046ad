import { rowRange, tidyValidity } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { beside } from "../../kernels/arena.js";
import type { Arguments } from "../core/arguments.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { alike, stacked } from "./common-type.js";

export const logicFunctions: readonly ScalarFunction[] = [
  {
    signature: "a && b",
    description: "And. It is false if either is, even beside missing.",
    apply: (args) => connect(args, 0),
  },
  {
    signature: "a || b",
    description: "Or. It is true if either is, even beside missing.",
    apply: (args) => connect(args, 1),
  },
  {
    signature: "!a",
    description: "Not.",
    apply(args) {
      const { values, valid } = args.bools(0);
      const out = new Float64Array(values.length);
      for (let row = 0; row < out.length; row++) out[row] = 1 - values[row];
      return new NumberVector("bool", out, valid);
    },
  },
  {
    signature: "test ? a : b",
    description: "a where test is true, b where it is false, and else missing.",
    apply: choose,
  },
  { signature: "a ?? b", description: "a, or b where a is missing.", apply: coalesce },
  { signature: "coalesce(a, ...)", description: "The first value that is not missing.", apply: coalesce },
  {
    signature: "isMissing(x)",
    description: "Whether x is missing. NaN is a value.",
    apply(args) {
      const valid = validityOf(args.column(0));
      const out = new Float64Array(args.rows);
      if (valid !== null) for (let row = 0; row < out.length; row++) out[row] = 1 - valid[row];
      return new NumberVector("bool", out);
    },
  },
];

/** Three-valued and or or: one `decisive` operand settles the result, and otherwise both must be known. */
function connect(args: Arguments, decisive: 0 | 1): NumberVector {
  const a = args.bools(0);
  const b = args.bools(
    1,
    args.columnWhere(1, (row) => !a.has(row) || a.values[row] !== decisive),
  );
  const [x, y] = [a.values, b.values];
  const out = beside(Float64Array, a.length, x, y);
  if (a.valid === null && b.valid === null) {
    for (let row = 0; row < out.length; row++) out[row] = (x[row] + y[row] + decisive) >> 1;
    return new NumberVector("bool", out);
  }
  const valid = new Uint8Array(out.length);
  for (let row = 0; row < out.length; row++) {
    const isSettled = (a.has(row) && x[row] === decisive) || (b.has(row) && y[row] === decisive);
    out[row] = isSettled ? decisive : 1 - decisive;
    valid[row] = +(isSettled || (a.has(row) && b.has(row)));
  }
  return new NumberVector("bool", out, tidyValidity(valid));
}

function choose(args: Arguments): Column {
  const test = args.bools(0);
  const branch = (index: number, when: number) =>
    args.columnWhere(index, (row) => test.has(row) && test.values[row] === when);
  const both = stacked(alike(args, [branch(1, 1), branch(2, 0)], 1));
  const rows = new Int32Array(args.rows);
  for (let row = 0; row < rows.length; row++)
    rows[row] = test.has(row) ? row + (1 - test.values[row]) * rows.length : -1;
  return both.take(rows);
}

function coalesce(args: Arguments): Column {
  const length = args.rows;
  // Where each row's value stands among the arguments laid end to end. It moves on by one for each that is missing.
  const rows = rowRange(0, length);
  const columns = args.all((index) => {
    const isNeeded = (row: number) => rows[row] === index * length + row;
    const column = index === 0 ? args.column(0) : args.columnWhere(index, isNeeded);
    const valid = index + 1 < args.count ? validityOf(column) : null;
    if (valid !== null)
      for (let row = 0; row < length; row++) if (valid[row] === 0 && isNeeded(row)) rows[row] += length;
    return column;
  });
  return stacked(alike(args, columns)).take(rows);
}
