import { namedIn, union } from "../columns/batch/needed-columns.js";
import { Stage } from "../stream/node/stage.js";
import { checkCall } from "../verbs/check-call.js";
import { chooser } from "./chooser.js";
import { FirstRows } from "./keyed/first-rows.js";
import { KeyedStream } from "./keyed/keyed-stream.js";
import type { RowCountOptions } from "./row-count.js";
import { RowRange } from "./slice.js";

/**
 * Keeps the first rows, and then ends the job without reading on. With `by`, it keeps the first rows of each group, in
 * input order.
 *
 * @example
 * head({ n: 3, by: "city" });
 */
export function head(options: RowCountOptions | number = {}): Stage {
  const { n, by = [] } = checkCall("head", options);
  const isKeyed = [by].flat().length > 0;
  return new Stage({
    verb: "head",
    args: [options],
    needs: (later) => union(later, namedIn(by)),
    limit: isKeyed ? undefined : n,
    create: (context) =>
      isKeyed ? new KeyedStream(chooser(by, context), () => new FirstRows(n), context) : new RowRange(0, n),
  });
}
