import { Arena } from "../../kernels/arena.js";
import type { Batch } from "./batch.js";
import { packInPlace, Receiver } from "./in-place.js";

/** Some rows of a table, `size` at a time and once at least. What is computed from each batch passes in an arena of its own. */
export function* takenInArenas(table: Batch, rows: Int32Array, size: number): Iterable<Batch> {
  for (let start = 0; start === 0 || start < rows.length; start += size) {
    const chosen = rows.subarray(start, start + size);
    if (chosen.length === rows.length) return yield table.take(chosen);
    const arena = new Arena("block");
    try {
      yield table.take(arena.copy(chosen));
    } finally {
      arena.release();
    }
  }
}

/** A copy of each batch in an arena of its own, until the next is asked for. That spares kernels a copy for each call. */
export function* inArenas(batches: Iterable<Batch>): Iterable<Batch> {
  const receiver = new Receiver();
  for (const batch of batches) {
    const arena = new Arena("block");
    try {
      yield batch.length === 0
        ? batch
        : receiver.unpack(
            packInPlace(batch, () => false, arena),
            arena,
          );
    } finally {
      arena.release();
    }
  }
}
