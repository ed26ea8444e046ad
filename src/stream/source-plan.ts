import type { Batch } from "../columns/batch/batch.js";
import type { Context } from "./context/context.js";

/** A reading function and its arguments. */
export interface SourcePlan {
  readonly verb: string;
  readonly args: readonly unknown[];
  /** The input in order, with one batch at least. It must let go of its files when the context closes. */
  read(context: Context): AsyncIterable<Batch | Block>;
}

/** Whole records that are not parsed yet, and that any thread can parse. */
export interface Block<Notes = unknown> {
  /** The records and all that is needed to parse them, as data. */
  readonly task: { readonly bytes: Buffer };
  parse(): Parsed<Notes>;
  /** Takes what parsing noted, such as bad rows. Called on the reading thread, in input order. It keeps no bytes alive. */
  accept(this: void, notes: Notes): void;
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
