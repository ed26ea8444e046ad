import type { Batch } from "../columns/batch.js";
import { type Selector, selectNames } from "../columns/selector.js";
import { quoted } from "../errors.js";
import { CheckedOperator } from "../expressions/checked-operator.js";
import type { Context } from "../stream/context.js";
import type { Operator } from "../stream/operator.js";
import { chooser } from "./chooser.js";

/**
 * The operator of a streaming verb that asks which cells of some columns are missing. That depends on the type, as `NA`
 * is missing only among numbers, dates and bools. So, as for an expression, rows wait while a column has shown nothing
 * but `NA`, and it is an error if one turns to text after an `NA` was taken as missing.
 */
export function inspecting(
  columns: Selector,
  spreads: "rowWise" | undefined,
  create: (context: Context) => Operator,
  context: Context,
): Operator {
  return new CheckedOperator((batch) => ({ inspected: selectNames(columns, batch), create }), spreads, context);
}

/** Like `chooser`, for a verb that would have treated earlier rows otherwise had it known of a column that comes late. */
export function waryChooser(verb: string, columns: Selector, context: Context): (batch: Batch) => readonly string[] {
  const namesIn = chooser(columns);
  let known: ReadonlySet<string> | undefined;
  return (batch) => {
    const names = namesIn(batch);
    for (const name of names) {
      if (known?.has(name) !== false) continue;
      const message = `${quoted(name)} first appears after ${verb} has passed on rows without it. Give the first record that key.`;
      context.warn({ code: "LATE_COLUMN", message, column: name });
    }
    if (batch.length > 0) known ??= new Set(names);
    return names;
  };
}
