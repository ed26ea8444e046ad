import type { Batch } from "../../columns/batch/batch.js";
import { pack, unpack } from "../../columns/batch/pack.js";
import { loadV8 } from "./load-v8.js";

/**
 * Serializes a batch, and leaves undecoded text undecoded. The bytes last for one job, and are not a storage format.
 */
export function encodeBatch(batch: Batch): Buffer {
  return loadV8().serialize(pack(batch));
}

export function decodeBatch(bytes: Buffer): Batch {
  return unpack(loadV8().deserialize(bytes));
}
