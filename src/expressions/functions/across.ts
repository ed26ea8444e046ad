import { bothValid, rowRange } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { aggregateNamed } from "../aggregates/index.js";
import { Measure } from "../aggregates/measure.js";
import type { Arguments } from "../core/arguments.js";
import { labelOf } from "../core/expression.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { alike, stacked } from "./common-type.js";

export const acrossFunctions: readonly ScalarFunction[] = [
  across("rowSum", "The sum across columns.", "sum", numbers),
  across("rowMean", "The mean across columns.", "mean", numbers),
  across("rowMin", "The least value across columns.", "min", ordered),
  across("rowMax", "The greatest value across columns.", "max", ordered),
  across("rowMedian", "The median across columns.", "median", numbers),
  across("rowStd", "The standard deviation across columns.", "std", numbers),
  {
    signature: "rowCount(a, ...)",
    description: "How many of the columns are not missing.",
    apply(args) {
      const counts = new Float64Array(args.rows);
      for (const valid of args.all((index) => validityOf(args.column(index))))
        for (let row = 0; row < counts.length; row++) counts[row] += valid === null ? 1 : valid[row];
      return new NumberVector("int", counts);
    },
  },
  {
    signature: "rowArgmax(a, ...)",
    description: "The name of the first column that holds the greatest number.",
    apply: argmax,
  },
];

function numbers(args: Arguments): Column[] {
  return args.all((index) => {
    const x = args.numbers(index);
    return x.type === "bool" ? new NumberVector("int", x.values, x.valid) : x;
  });
}

function ordered(args: Arguments): Column[] {
  return alike(
    args,
    args.all((index) => args.ordered(index)),
  );
}

/** An aggregate across columns is the same aggregate down those columns laid end to end, with each row as a group. */
function across(
  name: string,
  description: string,
  aggregate: string,
  operands: (args: Arguments) => Column[],
): ScalarFunction {
  return {
    signature: `${name}(a, ...)`,
    description,
    apply(args) {
      const callee = aggregateNamed(aggregate);
      const values = stacked(operands(args));
      const groups = rowRange(0, values.length).map((index) => index % args.rows);
      const measure = new Measure({ ...args.call, callee });
      measure.accumulate({ groups, size: args.rows, position: 0 }, [values]);
      return measure.finish(args.rows);
    },
  };
}

function argmax(args: Arguments): Column {
  const columns = args.all((index) => args.numbers(index));
  const known = args.call.skipsMissing ? null : columns.map(({ valid }) => valid).reduce(bothValid, null);
  const best = new Int32Array(args.rows).fill(-1);
  for (const [index, column] of columns.entries()) {
    for (let row = 0; row < best.length; row++) {
      if (!column.has(row) || known?.[row] === 0) continue;
      if (best[row] < 0 || beats(column, columns[best[row]], row)) best[row] = index;
    }
  }
  return StringVector.from(args.call.args.map(labelOf)).take(best);
}

/** NaN wins, as it does in `rowMax`. */
function beats(a: NumberVector, b: NumberVector, row: number): boolean {
  const [x, y] = [a.values[row], b.values[row]];
  return x === y ? a.residualAt(row) > b.residualAt(row) : !(x < y) && !Number.isNaN(y);
}
