import { Duplex } from "node:stream";
import type { AnyRow } from "../columns/batch/any-row.js";
import type { Batch } from "../columns/batch/batch.js";
import { checkCalled } from "../errors/options.js";
import { badOption } from "../errors/weir-error.js";
import { checkBatch } from "../stream/driver.js";
import { Parser } from "../stream/node/parser.js";
import { Stage } from "../stream/node/stage.js";
import { repeatable } from "../stream/output/repeatable.js";
import { Collector } from "./storage/collector.js";
import { type Table, tableOf } from "./table.js";

type Collect<R extends object> = (batches: AsyncIterable<Batch> | Iterable<Batch>) => Promise<Table<R>>;

/**
 * Ends a `pipeline()`, an it-pipe or a `run()` with a `Table` of everything that reached it. Pooling is decided then,
 * from each whole column. Give it a row type to have the table's column names checked.
 *
 * @example
 * const table = await pipeline(readCsv("flights.csv"), collect());
 */
export function collect<R extends object = AnyRow>(): Collect<R>;
export function collect<R extends object>(unwanted?: unknown): Collect<R> {
  checkCalled("collect", unwanted);
  if (unwanted !== undefined) {
    throw badOption("collect() takes no argument, and ends a pipeline. Options such as pool go to the source.");
  }
  return repeatable<Collect<R>>(async (batches) => {
    const collector = new Collector();
    for await (const batch of undestroyed(batches)) collector.add(checkBatch(batch));
    return tableOf(collector.finish());
  });
}

/** A stream made by `compose()` may end before its input does, and Node's iterator would destroy it for that. */
function undestroyed(batches: AsyncIterable<Batch> | Iterable<Batch>): AsyncIterable<unknown> | Iterable<unknown> {
  const isForeign = batches instanceof Duplex && !(batches instanceof Stage || batches instanceof Parser);
  return isForeign ? batches.iterator({ destroyOnReturn: false }) : batches;
}
