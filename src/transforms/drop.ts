import type { Selector } from "../columns/batch/selector.js";
import { checkOneSelector } from "../errors/options.js";
import { Stage } from "../stream/node/stage.js";
import { checkSelector, chooser } from "./chooser.js";

/**
 * Removes the chosen columns.
 *
 * @example
 * drop("id, /^temp/");
 */
export function drop(columns: Selector): Stage;
export function drop(columns: Selector, ...more: unknown[]): Stage {
  checkOneSelector("drop", more);
  checkSelector("drop", columns);
  return new Stage({
    verb: "drop",
    args: [columns],
    create() {
      const namesIn = chooser(columns);
      return { rowWise: true, push: (batch) => [batch.omit(namesIn(batch))] };
    },
  });
}
