import type { Selector } from "../columns/batch/selector.js";
import { checkOneSelector } from "../errors/options.js";
import { Stage } from "../stream/node/stage.js";
import { checkSelector, chooser } from "./chooser.js";

/**
 * Keeps the chosen columns, in the order given.
 *
 * @example
 * select("date, /^temp/");
 */
export function select(columns: Selector): Stage;
export function select(columns: Selector, ...more: unknown[]): Stage {
  checkOneSelector("select", more);
  checkSelector("select", columns);
  return new Stage({
    verb: "select",
    args: [columns],
    create() {
      const namesIn = chooser(columns);
      return { rowWise: true, push: (batch) => [batch.pick(namesIn(batch))] };
    },
  });
}
