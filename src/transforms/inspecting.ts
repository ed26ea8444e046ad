import type { Batch } from "../columns/batch/batch.js";
import { type Selector, type SelectorItem, splitList } from "../columns/batch/selector.js";
import { quoted } from "../errors/weir-error.js";
import type { Binder } from "../expressions/binding/binder.js";
import { type Bound, CheckedOperator } from "../expressions/operators/checked-operator.js";
import type { Context } from "../stream/context/context.js";
import type { Operator } from "../stream/operator.js";
import { chooser, chosenNames } from "./chooser.js";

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
  return new CheckedOperator((batch) => ({ inspected: chosenNames(columns, batch), create }), spreads, context);
}

/** Like `chooser`, but warns when a later batch brings a column that the verb would have applied to earlier rows. */
export function warningChooser(
  verb: string,
  columns: Selector,
  context: Context,
  deed = "has passed on rows without it",
): (batch: Batch) => readonly string[] {
  const namesIn = chooser(columns, context);
  let known: ReadonlySet<string> | undefined;
  return (batch) => {
    const names = namesIn(batch);
    for (const name of names) {
      if (known?.has(name) !== false) continue;
      const message = `${quoted(name)} first appears after ${verb} ${deed}. Give the first record that key.`;
      context.warn({ code: "LATE_COLUMN", message, column: name });
    }
    if (batch.length > 0) known ??= new Set(names);
    return names;
  };
}

/** Expressions are bound once. This adds a warning for a later column that one of their patterns would have chosen. */
export function watched(verb: string, binder: Binder, bound: Bound): Bound {
  const { batch, selectors, context } = binder;
  const isName = (item: SelectorItem) =>
    typeof item === "string" && splitList(item, batch).every((name) => batch.has(name));
  const patterns = new Map(
    selectors.filter((items) => ![items].flat().every(isName)).map((items) => [String(items), items]),
  );
  const choosers = Array.from(patterns.values(), (items) =>
    warningChooser(verb, items, context, "has chosen its columns"),
  );
  return {
    ...bound,
    watch(next) {
      for (const namesIn of choosers) namesIn(next);
    },
  };
}
