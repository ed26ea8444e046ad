// A source lends its batches to the stage that it is piped to, so that plain streams work in arenas as `run` does.
import { Batch } from "../../columns/batch/batch.js";
import { ownedBatch } from "../../columns/batch/concat-batches.js";
import type { Arena } from "../../kernels/arena.js";
import type { Loan } from "../blocks/borrowed-batches.js";

const arenas = new WeakMap<object, Arena>();
const copies = new WeakMap<object, Batch>();
/** Releases the arenas of buffered batches, which a destroyed stream drops silently. */
const dropped = new FinalizationRegistry((arena: Arena) => arena.release());

/** The batch of a loan. Its arena is retained until `repay`. */
export function lent({ batch, arena }: Loan): Batch {
  if (arena === undefined) return batch;
  arenas.set(batch, arena.retain());
  dropped.register(batch, arena, batch);
  return batch;
}

/** Releases the arena of a lent chunk, once a stage is done with it. */
export function repay(chunk: unknown): void {
  if (chunk instanceof Batch && dropped.unregister(chunk)) arenas.get(chunk)?.release();
}

/** An owned copy of a chunk that was lent, or any other chunk as it is. */
export function ownedChunk(chunk: unknown): unknown {
  if (!(chunk instanceof Batch) || !arenas.has(chunk)) return chunk;
  const copy = copies.get(chunk) ?? ownedBatch(chunk);
  copies.set(chunk, copy);
  repay(chunk);
  return copy;
}
