import { namedIn } from "../columns/batch/needed-columns.js";
import type { Selector } from "../columns/batch/selector.js";
import { Stage } from "../stream/node/stage.js";
import { checkColumnsCall } from "../verbs/check-call.js";
import { chooser, goesByType } from "./chooser.js";

/**
 * Keeps the chosen columns, in the order given.
 *
 * @example
 * select("date, /^temp/");
 */
export function select(columns: Selector): Stage;
export function select(columns: Selector, ...more: unknown[]): Stage {
  checkColumnsCall("select", columns, more);
  return new Stage({
    verb: "select",
    args: [columns],
    needs: (later) => (later === "all" || goesByType(columns) ? namedIn(columns) : later),
    pushDown: (later) => ({ passed: goesByType(columns) ? [] : later }),
    create(context) {
      const namesIn = chooser(columns, context);
      return { rowWise: true, push: (batch) => [batch.pick(namesIn(batch))] };
    },
  });
}
