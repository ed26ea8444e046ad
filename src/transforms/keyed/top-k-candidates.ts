import { gatherInts, markedRows, rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import type { Ordering } from "../../columns/batch/ordering.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { leadingWords, type SortKey, sortedRows } from "../../columns/sort/sorted-rows.js";
import { textBehind } from "../../columns/text/text-column.js";
import { possibleValues } from "../../columns/unify/possible-values.js";
import type { Column } from "../../columns/vectors/column.js";
import { beside, filled } from "../../kernels/arena.js";
import { call, inOut } from "../../kernels/call.js";
import { keyColumns, positionsOf } from "../../stream/spill/by-key.js";

/**
 * The rows that could be among the first `n` of their group whatever input follows, and the earliest row of each group,
 * which fixes the order of the groups.
 *
 * A column of numbers may yet turn out to be text, which sorts otherwise, so unless the job would then start over,
 * the top rows under every parser that is still possible are kept. Keys go by their text: groups that merge later only have more
 * rows than they need.
 */
export function topKCandidates(batch: Batch, keys: readonly string[], ordering: Ordering, n: number): Int32Array {
  const { length } = batch;
  let orders: SortKey[][] = [[]];
  for (const { name, descending } of ordering.keys) {
    const parsers = rankedValues(columnOrMissing(batch, name));
    orders = orders.flatMap((order) => parsers.map((column) => [...order, { column, descending }]));
    if (orders.length > MOST_ORDERS) return rowRange(0, length);
  }
  const table = new KeyTable(keys.length, "stored");
  const ids = table.encode(keyColumns(batch, keys), length);
  const isKept = filled(beside(Uint8Array, length, ids), 0);
  markEarliest(batch, ids, filled(beside(Float64Array, table.size, ids), Infinity), isKept);
  for (const order of orders) {
    const rows = shortlist(leadingWords(order[0], ordering.missingFirst), ids, table.size, n);
    const listed = order.map((key) => ({ ...key, column: key.column.take(rows) }));
    const ranked = gatherInts(rows, sortedRows(listed, rows.length, ordering.missingFirst), -1);
    call(
      "markFirst",
      ranked,
      ranked.length,
      ids,
      inOut(filled(beside(Int32Array, table.size, ids), 0)),
      n,
      inOut(isKept),
    );
  }
  table.free();
  return markedRows(isKept);
}

/** Marks the rows that are the earliest of their group so far. `firsts` has the position of that row for each group. */
export function markEarliest(batch: Batch, ids: Int32Array, firsts: Float64Array, marks: Uint8Array): void {
  const positions = positionsOf(batch);
  call("keepLowest", inOut(firsts), ids, positions, ids.length);
  call("markLowest", firsts, ids, positions, ids.length, inOut(marks));
}

/** Whether the job starts over if the column widens. It can until the top rows are known, as none has left it before. */
export function isTracked(column: Column): boolean {
  const text = textBehind(column);
  return text?.format.mayRestart === true && text.inference.origin !== undefined;
}

/** A column in each type that rows have to be ranked by. */
export function rankedValues(column: Column): Column[] {
  return isTracked(column) ? [column] : possibleValues(column);
}

/** The rows that are worth sorting: those whose word is among the `n` least of their group. */
function shortlist(words: Uint32Array, ids: Int32Array, groups: number, n: number): Int32Array {
  if (n === 0 || groups * n > ids.length) return rowRange(0, ids.length);
  const isListed = filled(beside(Uint8Array, ids.length, ids), 0);
  const least = filled(beside(Uint32Array, groups * n, ids), NO_WORD);
  call("keepLeast", words, ids, ids.length, inOut(least), n);
  call("markLeast", words, ids, ids.length, least, n, inOut(isListed));
  return markedRows(isListed);
}

export const NO_WORD = 0xffffffff;

/** Past this, sorting every row once at the end is cheaper than pruning. */
const MOST_ORDERS = 16;
