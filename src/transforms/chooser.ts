import type { Batch } from "../columns/batch/batch.js";
import { SchemaWidener } from "../columns/batch/schema-widener.js";
import type { Selector } from "../columns/batch/selector.js";
import type { Reliance } from "../inference/commit.js";
import type { Context } from "../stream/context/context.js";
import { perLayout } from "../stream/operator.js";
import { schemaOf } from "../stream/schema.js";

/** The names that a selector chooses in each batch of a stream. A choice by type, such as `@float`, commits to all types. */
export function chooser(selector: Selector, context: Context): (batch: Batch) => readonly string[] {
  const resolve = (batch: Batch) => chosenNames(selector, batch);
  return goesByType(selector) ? committing(selector, resolve, ["chosen", "left out"], context) : perLayout(resolve);
}

/** For a verb that resolves a selector or an order only once: sees each batch, and commits if the choice goes by type. */
export function choiceWatcher(
  selector: unknown,
  resolve: (batch: Batch) => readonly string[],
  context: Context,
): (batch: Batch) => void {
  return goesByType(selector) ? committing(selector, resolve, ["picked", "not picked"], context) : () => {};
}

export function goesByType(selector: unknown): boolean {
  return [selector].flat().some((item) => typeof item === "string" && item.includes("@"));
}

function committing(
  selector: unknown,
  resolve: (batch: Batch) => readonly string[],
  [yes, no]: readonly [Reliance, Reliance],
  context: Context,
): (batch: Batch) => readonly string[] {
  const text = [selector].flat().join(", ");
  const types = new SchemaWidener();
  let hasRows = false;
  return (batch) => {
    types.add(batch);
    hasRows ||= batch.length > 0;
    const names = resolve(types.empty).filter((name) => batch.has(name));
    const chosen = new Set(names);
    for (const name of batch.names) {
      const choice = chosen.has(name) ? yes : no;
      context.commit(name, types.empty.column(name), hasRows ? choice : "type", text);
    }
    return names;
  };
}

export function chosenNames(selector: Selector, batch: Batch): string[] {
  return schemaOf(batch).select(selector);
}
