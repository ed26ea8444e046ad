import { type Batch, isSchemaless, sameNames } from "../columns/batch/batch.js";
import { SchemaWidener } from "../columns/batch/schema-widener.js";
import { type Selector, selectNames } from "../columns/batch/selector.js";
import { textBehind } from "../columns/text/text-column.js";
import { quoted, WeirError } from "../errors/weir-error.js";
import { perLayout } from "../stream/operator.js";

/**
 * The names that a selector chooses in each batch of a stream. Rows that have been passed on cannot be chosen again, so
 * a column that widens into or out of a choice by type, such as `@float`, is an error.
 */
export function chooser(selector: Selector): (batch: Batch) => readonly string[] {
  const items = [selector].flat();
  if (!items.some((item) => typeof item === "string" && item.includes("@"))) {
    return perLayout((batch) => chosenNames(selector, batch));
  }
  const types = new SchemaWidener();
  let chosen: readonly string[] = [];
  let hasRows = false;
  return (batch) => {
    const before = types.empty;
    types.add(batch);
    const names = chosenNames(selector, types.empty);
    if (hasRows && !sameNames(names, chosen)) {
      const [was, is] = [new Set(chosen), new Set(names)];
      const changed = before.names.find((name) => was.has(name) !== is.has(name));
      if (changed !== undefined) throw changedType(changed, before, types.empty, items.join(", "));
    }
    hasRows ||= batch.length > 0;
    chosen = names;
    return names.filter((name) => batch.has(name));
  };
}

/** Input without rows or columns, such as an empty JSON array, cannot show that a name is wrong. */
export function chosenNames(selector: Selector, batch: Batch): string[] {
  return isSchemaless(batch) ? [] : selectNames(selector, batch);
}

function changedType(name: string, before: Batch, after: Batch, selector: string): WeirError {
  const column = after.column(name);
  const format = textBehind(column)?.format;
  const flag = `--type ${quoted(`${format?.name ?? name}=${column.type}`)}`;
  const reason = `${quoted(name)} was ${before.column(name).type} when ${quoted(selector)} chose columns, and turns out to be ${column.type}. Name the columns, or use ${flag}.`;
  return new WeirError("TYPE_MISMATCH", reason, { file: format?.file, column: name });
}

/** Refuses what cannot be a selector at once, where the mistake was made, and not when the first batch arrives. */
export function checkSelector(verb: string, selector: unknown): void {
  const isItem = (item: unknown) => typeof item === "string" || typeof item === "number" || item instanceof RegExp;
  if ([selector].flat().every(isItem)) return;
  throw new WeirError("BAD_OPTION", `${verb} needs columns, as text such as "a, b" or as an array of names.`);
}
