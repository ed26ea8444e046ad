import { tidyValidity } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import type { Arguments } from "../core/arguments.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { alike, takenFromStack } from "./common-type.js";

const SUBTRACT = 1;
const ONES = Float64Array.of(1, 1);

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
      const negated = beside(Float64Array, values.length, values);
      call("arithmetic", SUBTRACT, ONES, 0, values, -1, values.length, out(negated));
      return new NumberVector("bool", negated, valid);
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
      const flags = new Float64Array(args.rows);
      if (valid !== null) for (let row = 0; row < flags.length; row++) flags[row] = 1 - valid[row];
      return new NumberVector("bool", flags);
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
  const values = beside(Float64Array, a.length, a.values, b.values);
  const valid = (a.valid ?? b.valid) && beside(Uint8Array, a.length, values);
  call("connect", a.values, a.valid, b.values, b.valid, a.length, decisive, out(values), valid && out(valid));
  return new NumberVector("bool", values, valid && tidyValidity(valid));
}

function choose(args: Arguments): Column {
  const test = args.bools(0);
  const branch = (index: number, when: number) =>
    args.columnWhere(index, (row) => test.has(row) && test.values[row] === when);
  const both = alike(args, [branch(1, 1), branch(2, 0)], 1);
  const rows = beside(Int32Array, args.rows, test.values);
  call("chooseRows", test.values, test.valid, args.rows, out(rows));
  return takenFromStack(both, rows);
}

function coalesce(args: Arguments): Column {
  const length = args.rows;
  // Where each row's value stands among the arguments laid end to end. It moves on by one for each that is missing.
  const rows = beside(Int32Array, length, validityOf(args.column(0)));
  for (let row = 0; row < length; row++) rows[row] = row;
  const columns = args.all((index) => {
    const isNeeded = (row: number) => rows[row] === index * length + row;
    const column = index === 0 ? args.column(0) : args.columnWhere(index, isNeeded);
    const valid = index + 1 < args.count ? validityOf(column) : null;
    if (valid !== null)
      for (let row = 0; row < length; row++) if (valid[row] === 0 && isNeeded(row)) rows[row] += length;
    return column;
  });
  return takenFromStack(alike(args, columns), rows);
}
