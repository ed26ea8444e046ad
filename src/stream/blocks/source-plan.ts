import type { Batch } from "../../columns/batch/batch.js";
import type { Context } from "../context/context.js";
import type { Framer, RecordBlock } from "./framing.js";
import type { FileRanges } from "./ranges.js";

/** A reading function and its arguments. */
export interface SourcePlan {
  readonly verb: string;
  readonly args: readonly unknown[];
  /** The input in order, with one batch at least. The reader must close its files when the context closes. */
  read(context: Context): AsyncIterable<Batch | Block>;
}

/** Whole records that are not parsed yet, and that any thread can parse. */
export interface Block<Notes = unknown> {
  /** The records and all that is needed to parse them, as data. */
  readonly task: RecordBlock;
  /** Parses these records, or others of the same input. The batch is borrowed if their bytes lie in an arena. */
  parse(records?: RecordBlock): Parsed<Notes>;
  /** Present if the remainder of the file can be read by byte ranges instead of as further blocks. */
  readonly rest?: FileRest;
  /** Takes what parsing noted, such as bad rows. Called on the reading thread, in input order. Retains no bytes. */
  accept(this: void, notes: Notes): void;
}

/** The part of a regular file that follows a block. */
export interface FileRest {
  readonly frame: Framer;
  /**
   * Takes over the remainder, so that the source yields no more blocks of this file. The file stays open until the
   * source's next piece. `isSmall` asks for small ranges, for work that keeps the results of several in flight.
   */
  claim(isSmall?: boolean): FileRanges;
  /** Counts a range as read. */
  onRange(index: number): void;
}

export interface Parsed<Notes = unknown> {
  readonly batch: Batch;
  readonly notes: Notes;
}

/** Parses a piece on this thread. */
export function batchOf(piece: Batch | Block): Batch {
  if (!("task" in piece)) return piece;
  const { batch, notes } = piece.parse();
  piece.accept(notes);
  return batch;
}
