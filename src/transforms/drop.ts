import type { Selector } from "../columns/batch/selector.js";
import { Stage } from "../stream/node/stage.js";
import { checkColumnsCall } from "../verbs/check-call.js";
import { chooser, goesByType } from "./chooser.js";

/**
 * Removes the chosen columns.
 *
 * @example
 * drop("id, /^temp/");
 */
export function drop(columns: Selector): Stage;
export function drop(columns: Selector, ...more: unknown[]): Stage {
  checkColumnsCall("drop", columns, more);
  return new Stage({
    verb: "drop",
    args: [columns],
    needs: (later) => (goesByType(columns) ? "all" : later),
    pushDown: (later) => ({ passed: goesByType(columns) ? [] : later }),
    create(context) {
      const namesIn = chooser(columns, context);
      return { rowWise: true, push: (batch) => [batch.omit(namesIn(batch))] };
    },
  });
}
