import { deserialize, serialize } from "node:v8";
import type { Batch } from "../../columns/batch/batch.js";
import { pack, unpack } from "../../columns/batch/pack.js";

/** A batch as bytes, with undecoded text still undecoded. They last for one job, and are no storage format. */
export function encodeBatch(batch: Batch): Buffer {
  return serialize(pack(batch));
}

export function decodeBatch(bytes: Buffer): Batch {
  return unpack(deserialize(bytes));
}
