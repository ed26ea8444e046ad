import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import { type Order, resolveOrder } from "../columns/batch/ordering.js";
import { Stage } from "../stream/node/stage.js";
import { checkCall } from "../verbs/check-call.js";
import { TopK } from "./keyed/top-k.js";
import type { RowCountOptions } from "./row-count.js";

/**
 * The rows that `sort` would put first, without holding the others. With `by`, those of each group, and groups come in
 * order of first appearance.
 *
 * @example
 * top("rain desc", { n: 2, by: "city" });
 */
export function top(order: Order, options: RowCountOptions | number = {}): Stage {
  const { n, by = [] } = checkCall("top", order, options);
  const orderIn = (batch: Batch) => resolveOrder(order, batch);
  return new Stage({
    verb: "top",
    args: [order, options],
    needs: (later) => union(later, namedIn(order), namedIn(by)),
    create: (context) => new TopK({ n, by, order, orderIn, gives: "rank order" }, context),
  });
}
