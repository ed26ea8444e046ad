import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { compareRows, sortedRows } from "../sort/sorted-rows.js";
import type { Batch } from "./batch.js";
import { selectNames, splitList } from "./selector.js";

/**
 * An order as users write it: `"a desc, b"`, or a list of such items. Any selector can stand for a name.
 *
 * @example
 * sort("year, rain desc");
 */
export type Order = string | readonly string[];

/** An order resolved against a batch's columns. */
export interface Ordering {
  readonly keys: readonly { readonly name: string; readonly descending?: boolean }[];
  readonly missingFirst?: boolean;
}

export function resolveOrder(order: Order, batch: Batch, missingFirst = false): Ordering {
  const items = [order]
    .flat()
    .flatMap((text) => (batch.has(text.replace(DIRECTION, "")) ? [text] : splitList(text, batch)));
  if (items.length === 0) throw badOption('an order needs a column, as in "year, rain desc".');
  const keys = items.flatMap((item) => {
    if (item.startsWith("-") && !batch.has(item) && batch.has(item.slice(1))) {
      const reason = `unknown column ${quoted(item)}. For the largest first, write ${quoted(`${item.slice(1)} desc`)}.`;
      throw new WeirError("UNKNOWN_COLUMN", reason, { column: item });
    }
    const direction = batch.has(item) ? null : DIRECTION.exec(item);
    const descending = direction?.[1].toLowerCase() === "desc";
    return selectNames(item.slice(0, direction?.index), batch).map((name) => ({ name, descending }));
  });
  return { keys, missingFirst };
}

export const DIRECTION = /\s+(asc|desc)\s*$/i;

/** The rows of a batch in sorted order. */
export function orderOf(batch: Batch, { keys, missingFirst }: Ordering): Int32Array {
  const columns = keys.map(({ name, descending }) => ({ column: batch.column(name), descending }));
  return sortedRows(columns, batch.length, missingFirst);
}

/** Compares rows of two batches that have the same types. */
export function compareBatchRows(a: Batch, i: number, b: Batch, j: number, { keys, missingFirst }: Ordering): number {
  for (const { name, descending } of keys) {
    const order = compareRows(a.column(name), i, b.column(name), j, descending, missingFirst);
    if (order !== 0) return order;
  }
  return 0;
}
