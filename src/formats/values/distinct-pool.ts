import { firstRows, rowsWhere } from "../../columns/arrays/rows.js";
import { distinctIds } from "../../columns/hash/value-table.js";
import type { Column } from "../../columns/vectors/column.js";
import { vectorOf } from "../../columns/vectors/vector.js";

export interface DistinctPool {
  readonly pool: Column;
  /** Each value's place in the pool, or -1 if it is missing. */
  readonly entries: Int32Array;
}

/** A file's dictionary may repeat a value or hold a missing one. A pool may not. */
export function distinctPool(values: Column): DistinctPool {
  const { ids, count: size, missing } = distinctIds(vectorOf(values));
  if (size === values.length && missing < 0) return { pool: values, entries: ids };
  const firsts = firstRows(ids, 0, size);
  return {
    pool: values.take(rowsWhere(size, (id) => id !== missing).map((id) => firsts[id])),
    entries: ids.map((id) => (id === missing ? -1 : missing >= 0 && id > missing ? id - 1 : id)),
  };
}
