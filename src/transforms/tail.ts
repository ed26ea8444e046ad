import { namedIn, union } from "../columns/batch/needed-columns.js";
import type { Selector } from "../columns/batch/selector.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { POSITION } from "../stream/spill/positions.js";
import { checkCall } from "../verbs/check-call.js";
import { TopK } from "./keyed/top-k.js";
import type { RowCountOptions } from "./row-count.js";

/**
 * Keeps the last rows, or the last of each group, in input order. It holds little more than those.
 *
 * @example
 * tail({ n: 1, by: "city" });
 */
export function tail(options: RowCountOptions | number = {}): Stage {
  const { n, by = [] } = checkCall("tail", options);
  return new Stage({
    verb: "tail",
    args: [options],
    needs: (later) => union(later, namedIn(by)),
    create: (context) => tailOperator(n, by, context),
  });
}

export function tailOperator(n: number, by: Selector, context: Context): Operator {
  const orderIn = () => ({ keys: [{ name: POSITION, descending: true }] });
  return new TopK({ n, by, orderIn, gives: "input order" }, context);
}
