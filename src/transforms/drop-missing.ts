import { bothValid, markedRows } from "../columns/arrays/rows.js";
import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import type { Selector } from "../columns/batch/selector.js";
import { validityOf } from "../columns/vectors/vector.js";
import { adviseVerb } from "../errors/advice.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { checkCall } from "../verbs/check-call.js";
import { inspecting, warningChooser } from "./inspecting.js";

export interface DropMissingOptions {
  /** The columns to look at. By default, all. */
  readonly columns?: Selector;
}

/**
 * Removes the rows that have a missing value. `NaN` and the empty string are values.
 *
 * @example
 * dropMissing({ columns: "mass, sex" });
 */
export function dropMissing(options: DropMissingOptions = {}): Stage {
  const { columns = /(?:)/ } = checkCall("dropMissing", options);
  return new Stage({
    verb: "dropMissing",
    args: [options],
    needs: (later) => union(later, namedIn(columns)),
    create: (job) => inspecting(columns, "rowWise", (context) => completeRows(columns, context), job),
  });
}

function completeRows(columns: Selector, context: Context): Operator {
  const namesIn = warningChooser(adviseVerb("dropMissing"), columns, context);
  return { rowWise: true, push: (batch) => [withoutIncomplete(batch, namesIn(batch))] };
}

/** The rows of a batch in which none of the named columns is missing. */
export function withoutIncomplete(batch: Batch, names = batch.names): Batch {
  const valid = names.map((name) => validityOf(batch.column(name))).reduce(bothValid, null);
  return valid === null ? batch : batch.take(markedRows(valid));
}
