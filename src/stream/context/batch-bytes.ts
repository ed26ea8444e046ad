import type { Batch } from "../../columns/batch/batch.js";
import { pack, unpack } from "../../columns/batch/pack.js";
import { loadV8 } from "./load-v8.js";

/** A batch as bytes, with undecoded text still undecoded. They last for one job, and are no storage format. */
export function encodeBatch(batch: Batch): Buffer {
  return loadV8().serialize(pack(batch));
}

export function decodeBatch(bytes: Buffer): Batch {
  return unpack(loadV8().deserialize(bytes));
}
