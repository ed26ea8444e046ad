import { Arena } from "../../kernels/arena.js";
import { rowRange } from "../arrays/rows.js";
import type { Column } from "../vectors/column.js";
import { Batch } from "./batch.js";
import { packInPlace, Receiver } from "./in-place.js";
import { unpack } from "./pack.js";

/**
 * Batches of `size` rows from a table, and one at least. `rows` is a selection, or a count of leading rows. What is
 * computed from each batch goes in an arena of its own.
 */
export function* takenInArenas(table: Batch, rows: Int32Array | number, size: number): Iterable<Batch> {
  if (typeof rows === "number" ? rows <= size : rows.length <= size)
    return yield typeof rows === "number" ? table.slice(0, rows) : table.take(rows);
  for (const [, chosen] of windowsInArenas(rows, size)) yield table.take(chosen);
}

/** Windows of `size` rows from a selection or from `0..rows`, each with its start and in its own arena. */
export function* windowsInArenas(rows: Int32Array | number, size: number): Iterable<[start: number, rows: Int32Array]> {
  const count = typeof rows === "number" ? rows : rows.length;
  for (let start = 0; start < count; start += size) {
    const end = Math.min(start + size, count);
    const arena = new Arena("block");
    try {
      yield [start, arena.copy(typeof rows === "number" ? rowRange(start, end) : rows.subarray(start, end))];
    } finally {
      arena.release();
    }
  }
}

/** Copies each batch to an arena that lasts until the next is asked for, which spares kernels a copy for each call. */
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

/** A copy of a column in an arena, where kernels can take rows from it, and other threads can read it. */
export function copiedTo(arena: Arena, column: Column): Column {
  const packed = packInPlace(Batch.from([["", column]]), () => false, arena);
  return unpack(packed).columns[0];
}
