import { type Batch, isSchemaless } from "../columns/batch/batch.js";
import { type Selector, selectNames, splitList, unticked } from "../columns/batch/selector.js";

/** What a verb resolves the names in its arguments against. */
interface Schema {
  has(name: string): boolean;
  /** The columns that a selector chooses. */
  select(selector: Selector): string[];
  /** Like `select`, for keys: they become columns of the result even if the input is schemaless. */
  keys(selector: Selector): string[];
}

/**
 * Input without rows or columns, such as an empty JSON array, cannot show that a name is wrong. So it has every column
 * that is asked for by name, each of no rows, and none for a selector to find.
 */
export function schemaOf(batch: Batch): Schema {
  if (!isSchemaless(batch)) {
    const select = (selector: Selector) => selectNames(selector, batch);
    return { has: (name) => batch.has(name), select, keys: select };
  }
  return {
    has: () => true,
    select: () => [],
    keys: (selector) =>
      [selector].flat().flatMap((item) => (typeof item === "string" ? splitList(item, batch).map(unticked) : [])),
  };
}
