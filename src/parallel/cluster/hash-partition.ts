import type { Batch } from "../../columns/batch/batch.js";
import type { SchemaWidener } from "../../columns/batch/schema-widener.js";
import { pieces } from "../../stream/spill/batch-store.js";
import { bucketRows, compacted, type KeysOf } from "../../stream/spill/partitions.js";
import type { RecordFile, RecordWriter } from "./record-file.js";

/** A partition that has to be split again on its worker uses the small salts, so this one must differ from those. */
const SALT = -1;
const BYTES_AT_A_TIME = 8 << 20;

/** Files rows under the bucket of their keys. Every bucket gets one batch at least, so that it has its columns. */
export async function partitionInto(
  file: RecordWriter,
  batches: Iterable<Batch>,
  keysOf: KeysOf,
  buckets: number,
  heartbeat: () => Promise<void>,
): Promise<void> {
  let isFirst = true;
  for (const batch of pieces(compacted(batches), BYTES_AT_A_TIME)) {
    for (const [bucket, rows] of bucketRows(batch, keysOf, buckets, SALT).entries()) {
      if (rows.length > 0 || isFirst) file.addBatch(bucket, batch.take(rows));
    }
    isFirst = false;
    await heartbeat();
  }
}

/** What a part gave for a keyed step, in the types of all parts together: one batch at least. */
export function* rowsOfPart(part: RecordFile, types: SchemaWidener): Iterable<Batch> {
  yield types.empty;
  for (const batch of part.batches("rows")) yield types.conform(batch);
}
