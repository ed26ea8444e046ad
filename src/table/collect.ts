import type { AnyRow } from "../columns/any-row.js";
import type { Batch } from "../columns/batch.js";
import { checkBatch } from "../stream/execute.js";
import { Collector } from "./collector.js";
import { type Table, tableOf } from "./table.js";

/**
 * Ends a `pipeline()`, an it-pipe or a `run()` with a `Table` of everything that reached it. Pooling is decided then,
 * from each whole column. Give it a row type to have the table's column names checked.
 *
 * @example
 * const table = await pipeline(readCsv("flights.csv"), collect());
 */
export function collect<R extends object = AnyRow>(): (
  batches: AsyncIterable<Batch> | Iterable<Batch>,
) => Promise<Table<R>> {
  return async (batches) => {
    const collector = new Collector();
    for await (const batch of batches) collector.add(checkBatch(batch));
    return tableOf(collector.finish());
  };
}
