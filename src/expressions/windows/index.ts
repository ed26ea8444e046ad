import { rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { distinctIds } from "../../columns/hash/value-table.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { POSITION } from "../../stream/spill/positions.js";
import { groupsIn } from "../aggregates/lists.js";
import type { Arguments } from "../core/arguments.js";
import type { Reordering, Running, WindowFunction } from "../core/function-kinds.js";
import { Lag } from "./lag.js";
import { Rolling, RowNumber, RunningExtreme, RunningSum } from "./running.js";

export const windowFunctions: readonly WindowFunction[] = [
  { signature: "lag(x, n?)", description: "The value n rows earlier, 1 by default.", running: lag },
  { signature: "lead(x, n?)", description: "The value n rows later, 1 by default.", reordering: lead },
  { signature: "cumsum(x)", description: "The sum so far.", running: () => new RunningSum() },
  {
    signature: "cummin(x)",
    description: "The least number or date so far.",
    running: (args) => new RunningExtreme(-1, args),
  },
  {
    signature: "cummax(x)",
    description: "The greatest number or date so far.",
    running: (args) => new RunningExtreme(1, args),
  },
  { signature: "rowNumber()", description: "The row's number, counting from 1.", running: () => new RowNumber() },
  {
    signature: "rank(x, direction?)",
    description: 'The rank from the least, or from the greatest with "desc". Ties share one, and leave a gap: 1, 1, 3.',
    reordering: (args) => ranking(args, false),
  },
  {
    signature: "denseRank(x, direction?)",
    description: "The rank without gaps: 1, 1, 2.",
    reordering: (args) => ranking(args, true),
  },
  {
    signature: "rollingSum(x, n)",
    description: "The sum of this row and the n - 1 before it. Missing until there are that many.",
    running: (args) => new Rolling(args.wholeConstant(1, 0, 1), "sum"),
  },
  {
    signature: "rollingMean(x, n)",
    description: "The mean of this row and the n - 1 before it. Missing until there are that many.",
    running: (args) => new Rolling(args.wholeConstant(1, 0, 1), "mean"),
  },
];

function lag(args: Arguments): Running {
  const queues = new Lag(args.wholeConstant(1, 1, 0));
  return {
    next: ({ groups, size }, current) => queues.next(groups, size, current.column(0)),
    get byteLength() {
      return queues.byteLength;
    },
  };
}

/** `lead` is `lag` over the rows backwards. */
function lead(args: Arguments): Reordering {
  const queues = new Lag(args.wholeConstant(1, 1, 0));
  return {
    ordering: { keys: [{ name: POSITION, descending: true }] },
    operands: (current) => [current.column(0)],
    *results(sorted) {
      let size = 0;
      for (const rows of sorted) {
        const groups = groupsIn(rows.column("group"));
        size = groups.reduce((most, group) => Math.max(most, group + 1), size);
        yield { rows, values: queues.next(groups, size, rows.column("0")) };
      }
    },
  };
}

function ranking(args: Arguments, isDense: boolean): Reordering {
  const direction = args.constant(1) ?? "asc";
  if (direction !== "asc" && direction !== "desc") throw args.error(1, "BAD_EXPRESSION", '"asc" or "desc" is needed.');
  return {
    ordering: { keys: [{ name: "group" }, { name: "0", descending: direction === "desc" }] },
    operands: (current) => [current.ordered(0).decode()],
    results: (sorted) => ranks(sorted, isDense),
  };
}

/** Each batch is read behind the last value of the one before, so that a tie can span them. Missing has no rank. */
function* ranks(sorted: Iterable<Batch>, isDense: boolean): Iterable<{ rows: Batch; values: Column }> {
  let previous: Column = NumberVector.missing(1);
  let [group, place, rank] = [-1, 0, 0];
  for (const rows of sorted) {
    const x = vectorOf(concatColumns([previous, vectorOf(rows.column("0"))]));
    const ids = x instanceof NumberVector && x.residual === null ? x.values : distinctIds(x).ids;
    const groups = groupsIn(rows.column("group"));
    const values = new Float64Array(rows.length);
    for (let row = 0; row < values.length; row++) {
      if (groups[row] !== group) place = rank = 0;
      group = groups[row];
      if (++place === 1 || !isSame(ids[row + 1], ids[row])) rank = isDense ? rank + 1 : place;
      values[row] = rank;
    }
    previous = x.take(rowRange(rows.length, rows.length + 1)).compact();
    yield { rows, values: new NumberVector("int", values, x.valid?.slice(1)) };
  }
}

function isSame(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}
