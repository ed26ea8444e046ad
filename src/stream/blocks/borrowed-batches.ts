import { setImmediate } from "node:timers/promises";
import type { Batch } from "../../columns/batch/batch.js";
import { Arena } from "../../kernels/arena.js";
import { RangeReader, startCursor } from "./ranges.js";
import { type Block, batchOf, type FileRest, type Parsed } from "./source-plan.js";

/**
 * A batch and, if it is borrowed, its arena. The arena is released when the next batch is asked for, unless retained.
 */
export interface Loan {
  readonly batch: Batch;
  readonly arena?: Arena;
}

/**
 * Parses an input on this thread, each block in an arena. The first batch is not borrowed, so that operators may keep
 * what they learn from it. `mayBorrow` is called before each block.
 */
export async function* loansOf(pieces: AsyncIterable<Batch | Block>, mayBorrow = () => true): AsyncGenerator<Loan> {
  let isFirst = true;
  for await (const piece of pieces) {
    yield* loansOfPiece(piece, !isFirst && mayBorrow());
    isFirst = false;
    if ("task" in piece && piece.rest && mayBorrow()) yield* loansOfRest(piece, piece.rest);
  }
}

export function* loansOfPiece(piece: Batch | Block, isBorrowed: boolean): Generator<Loan> {
  if (!("task" in piece) || !isBorrowed) return yield { batch: batchOf(piece) };
  const arena = new Arena("block");
  try {
    yield { batch: accepted(piece, parseIn(arena, piece)), arena };
  } finally {
    arena.release();
  }
}

/** Reads the remainder of a file, after `block`, straight into arenas. */
export async function* loansOfRest(block: Block, rest: FileRest): AsyncGenerator<Loan> {
  const ranges = rest.claim();
  const reader = new RangeReader(ranges, rest.frame, startCursor(ranges));
  for (let index = reader.take(); index !== undefined; index = reader.take()) {
    const arena = new Arena("block");
    try {
      const blocks = reader.read(index, arena);
      rest.onRange(index);
      for (const records of blocks) yield { batch: accepted(block, block.parse(records)), arena };
    } finally {
      arena.release();
    }
    // Files are read synchronously, so let timers, signals and other streams have their turn.
    await setImmediate();
  }
}

export function parseIn(arena: Arena, block: Block): Parsed {
  return block.parse({ ...block.task, bytes: arena.copy(block.task.bytes) });
}

function accepted({ accept }: Block, { batch, notes }: Parsed): Batch {
  accept(notes);
  return batch;
}
