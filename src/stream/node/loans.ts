// A source lends its batches to the stage that it is piped to, so that plain streams work in arenas as `run` does.
import { Batch } from "../../columns/batch/batch.js";
import { ownedBatch } from "../../columns/batch/concat-batches.js";
import type { Arena } from "../../kernels/arena.js";
import type { Loan } from "../blocks/borrowed-batches.js";

const arenas = new WeakMap<object, Arena>();
const copies = new WeakMap<object, Batch>();
/** A stream that is destroyed drops the batches in its buffer without a word. */
const dropped = new FinalizationRegistry((arena: Arena) => arena.release());

/** The batch of a loan, whose arena is kept until it is repaid. */
export function lent({ batch, arena }: Loan): Batch {
  if (arena === undefined) return batch;
  arenas.set(batch, arena.retain());
  dropped.register(batch, arena, batch);
  return batch;
}

/** Says that a stage is done with a chunk that it was written. */
export function repay(chunk: unknown): void {
  if (chunk instanceof Batch && dropped.unregister(chunk)) arenas.get(chunk)?.release();
}

/** A chunk that stays valid for good, in place of one that may have been lent. */
export function redeemed(chunk: unknown): unknown {
  if (!(chunk instanceof Batch) || !arenas.has(chunk)) return chunk;
  const copy = copies.get(chunk) ?? ownedBatch(chunk);
  copies.set(chunk, copy);
  repay(chunk);
  return copy;
}
