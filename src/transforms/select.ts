import { type Selector, selectNames } from "../columns/selector.js";
import { perLayout } from "../stream/operator.js";
import { Stage } from "../stream/stage.js";

/**
 * Keeps the chosen columns, in the order given.
 *
 * @example
 * select("date, /^temp/");
 */
export function select(columns: Selector): Stage {
  return new Stage({
    verb: "select",
    args: [columns],
    create() {
      const namesIn = perLayout((batch) => selectNames(columns, batch));
      return { rowWise: true, push: (batch) => [batch.pick(namesIn(batch))] };
    },
  });
}
