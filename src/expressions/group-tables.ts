import { Batch } from "../columns/batch.js";
import { concatBatches } from "../columns/concat-batches.js";

/** What a function of a group gets. `src/table` lies above this layer, and merges `Table` into this type. */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled by declaration merging
export interface GroupTable {}

let wrap: (batch: Batch) => GroupTable = (batch) => batch;

/** Called once by `src/table`, to say how rows become a `Table`. */
export function provideTables(make: (batch: Batch) => GroupTable): void {
  wrap = make;
}

export function tableOf(batch: Batch): GroupTable {
  return wrap(batch);
}

/** The rows of a `Table` or a `Batch`, and `undefined` for any other value. */
export function rowsOfTable(value: unknown): Batch | undefined {
  if (value instanceof Batch) return value;
  if (typeof value !== "object" || value === null || !("batches" in value) || typeof value.batches !== "function")
    return undefined;
  return concatBatches([...value.batches()]);
}
