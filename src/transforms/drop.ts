import type { Selector } from "../columns/selector.js";
import { Stage } from "../stream/stage.js";
import { checkSelector, chooser } from "./chooser.js";

/**
 * Removes the chosen columns.
 *
 * @example
 * drop("id, /^temp/");
 */
export function drop(columns: Selector): Stage {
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
