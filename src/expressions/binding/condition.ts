import type { Column } from "../../columns/vectors/column.js";
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import { numbersIn } from "../aggregates/accumulator.js";
import type { Expression } from "../core/expression.js";
import { callTo } from "../core/expression.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import type { Binder, Named } from "./binder.js";
import { groupDepth } from "./catalog.js";
import { parseChecked } from "./definitions.js";
import { type GroupFunction, groupCall, notPromise, type RowFunction, rowCall } from "./user-functions.js";

/** A test of each row, parsed and ready to be resolved. */
export interface Condition {
  /** Whether the result for a row depends on that row alone. */
  readonly isRowWise: boolean;
  bind(binder: Binder, keys: readonly Named[]): Expression;
}

/** A function's result is tested for truthiness, but an expression must give a bool. */
export function parseCondition(test: string | RowFunction): Condition {
  if (typeof test === "function")
    return { isRowWise: false, bind: (binder) => asBools(rowCall((row) => Boolean(notPromise(test(row))), binder)) };
  const syntax = parseChecked(test);
  return { isRowWise: groupDepth(syntax) === 0, bind: (binder) => asBools(binder.bind(syntax)) };
}

export function groupCondition(test: GroupFunction): Condition {
  const truthOf: GroupFunction = (group, key) => {
    const result = test(group, key);
    if (Array.isArray(result)) return result.map(Boolean);
    return typeof result === "object" && result !== null ? result : Boolean(result);
  };
  return { isRowWise: false, bind: (binder, keys) => asBools(groupCall(truthOf, keys, binder)) };
}

const TEST: ScalarFunction = {
  signature: "filter(test)",
  description: "A condition.",
  apply(args) {
    const column = args.column(0);
    if (column.type === "bool" || column.type === "null") return column;
    if (column.type === "string") return args.bools(0);
    throw args.wrongType(0, "true or false", column, "Compare it with something, as in x > 0.");
  },
};

function asBools(expression: Expression): Expression {
  return callTo(TEST, [expression], expression.span);
}

/** The rows in which a condition is true, and so neither false nor missing. */
export function trueRows(condition: Column): Int32Array {
  const { values, valid } = numbersIn(condition);
  const rows = beside(Int32Array, values.length, values);
  return rows.subarray(0, call("trueRows", values, valid, values.length, out(rows)));
}
