import type { AnyRow } from "../../columns/batch/any-row.js";
import { Batch } from "../../columns/batch/batch.js";
import { concatBatches } from "../../columns/batch/concat-batches.js";

/** What a function of a group gets. `src/table` lies above this layer, and merges `Table` into this type. */
export interface GroupTable<R extends object = AnyRow> {
  toRows(): R[];
}

let wrap: ((batch: Batch) => GroupTable) | undefined;

/** Called once by `src/table`, to say how rows become a `Table`. */
export function provideTables(make: (batch: Batch) => GroupTable): void {
  wrap = make;
}

export function tableOf(batch: Batch): GroupTable {
  if (wrap === undefined) throw new Error("src/table has not been loaded");
  return wrap(batch);
}

/** The rows of a `Table` or a `Batch`, and `undefined` for any other value. */
export function rowsOfTable(value: unknown): Batch | undefined {
  if (value instanceof Batch) return value;
  if (typeof value !== "object" || value === null || !("batches" in value) || typeof value.batches !== "function")
    return undefined;
  return concatBatches([...value.batches()]);
}
