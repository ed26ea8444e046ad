import type { Selector } from "../columns/selector.js";
import type { Context } from "../stream/context.js";
import type { Operator } from "../stream/operator.js";
import { POSITION } from "../stream/spill/positions.js";
import { Stage } from "../stream/stage.js";
import { Leaders } from "./keyed/leaders.js";
import { type RowCountOptions, rowCount } from "./row-count.js";

/**
 * Keeps the last rows, or the last of each group, in input order. It holds little more than those.
 *
 * @example
 * tail({ n: 1, by: "city" });
 */
export function tail(options: RowCountOptions | number = {}): Stage {
  const { n, by } = rowCount("tail", options);
  return new Stage({ verb: "tail", args: [options], create: (context) => tailOperator(n, by, context) });
}

export function tailOperator(n: number, by: Selector, context: Context): Operator {
  const orderIn = () => ({ keys: [{ name: POSITION, descending: true }] });
  return new Leaders({ n, by, orderIn, gives: "input order" }, context);
}
