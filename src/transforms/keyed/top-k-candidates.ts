import { gatherInts, rowRange, rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import type { Ordering } from "../../columns/batch/ordering.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { leadingWords, type SortKey, sortedRows } from "../../columns/sort/sorted-rows.js";
import { possibleValues } from "../../columns/unify/possible-values.js";
import { keyColumns, positionsOf } from "../../stream/spill/by-key.js";

/**
 * The rows that could be among the first `n` of their group whatever input follows, and the earliest row of each group,
 * which fixes the order of the groups.
 *
 * A column of numbers may yet turn out to be text, which sorts otherwise, so the top rows under every parser that is
 * still possible are kept. Keys go by their text: groups that merge later only have more rows than they need.
 */
export function topKCandidates(batch: Batch, keys: readonly string[], ordering: Ordering, n: number): Int32Array {
  const { length } = batch;
  let orders: SortKey[][] = [[]];
  for (const { name, descending } of ordering.keys) {
    const parsers = possibleValues(columnOrMissing(batch, name));
    orders = orders.flatMap((order) => parsers.map((column) => [...order, { column, descending }]));
    if (orders.length > MOST_ORDERS) return rowRange(0, length);
  }
  const table = new KeyTable(keys.length, "stored");
  const ids = table.encode(keyColumns(batch, keys), length);
  const isKept = new Uint8Array(length);
  markEarliest(positionsOf(batch), ids, table.size, isKept);
  for (const order of orders) {
    const rows = shortlist(leadingWords(order[0], ordering.missingFirst), ids, table.size, n);
    const listed = order.map((key) => ({ ...key, column: key.column.take(rows) }));
    markFirst(gatherInts(rows, sortedRows(listed, rows.length, ordering.missingFirst), -1), ids, table.size, n, isKept);
  }
  table.free();
  return rowsWhere(length, (row) => isKept[row] === 1);
}

/** The rows that are worth sorting: those whose word is among the `n` least of their group. */
function shortlist(words: Uint32Array, ids: Int32Array, groups: number, n: number): Int32Array {
  if (n === 0 || n > MOST_LISTED || groups * n > ids.length) return rowRange(0, ids.length);
  const isListed = new Uint8Array(ids.length);
  keepLeast(words, ids, new Uint32Array(groups * n).fill(NO_WORD), n, isListed);
  return rowsWhere(ids.length, (row) => isListed[row] === 1);
}

/** Words are kept in order by insertion, which pays only for a few. */
export const MOST_LISTED = 16;
export const NO_WORD = 0xffffffff;

/** Adds words to the `n` least of each group, which lie in rising order, and marks the rows whose word is then among them. */
export function keepLeast(words: Uint32Array, ids: Int32Array, least: Uint32Array, n: number, marks: Uint8Array): void {
  for (let row = 0; row < ids.length; row++) {
    const first = ids[row] * n;
    let at = first + n - 1;
    if (words[row] >= least[at]) continue;
    for (; at > first && least[at - 1] > words[row]; at--) least[at] = least[at - 1];
    least[at] = words[row];
  }
  for (let row = 0; row < ids.length; row++) if (words[row] <= least[ids[row] * n + n - 1]) marks[row] = 1;
}

/** Past this, sorting every row once at the end is cheaper than pruning. */
const MOST_ORDERS = 16;

function markFirst(rows: Int32Array, ids: Int32Array, groups: number, n: number, marks: Uint8Array): void {
  const counts = new Int32Array(groups);
  for (let i = 0; i < rows.length; i++) if (counts[ids[rows[i]]]++ < n) marks[rows[i]] = 1;
}

function markEarliest(positions: Float64Array, ids: Int32Array, groups: number, marks: Uint8Array): void {
  const earliest = new Int32Array(groups).fill(-1);
  for (let row = 0; row < ids.length; row++) {
    if (earliest[ids[row]] < 0 || positions[row] < positions[earliest[ids[row]]]) earliest[ids[row]] = row;
  }
  for (let id = 0; id < groups; id++) marks[earliest[id]] = 1;
}
