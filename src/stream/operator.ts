import { type Batch, sameNames } from "../columns/batch/batch.js";
import type { Needed } from "../columns/batch/needed-columns.js";
import type { Order } from "../columns/batch/ordering.js";
import type { SharedKeys } from "../columns/hash/key-table.js";
import type { Context } from "./context/context.js";
import type { Partitioner } from "./spill/partitions.js";

/**
 * A verb, free of streams: it takes batches, yields results lazily, and finishes. The same operator serves the command
 * line, a `Stage`, a worker thread and a `Table`.
 *
 * An operator gets one batch at least, and gives one at least, so that an empty result still has its columns. One that
 * streams passes on a batch even when no row of it is left, as its dropped rows may have widened a type.
 */
export interface Operator<Out = Batch> {
  push(batch: Batch): Iterable<Out>;
  /** Replaces `push` wherever the caller can await, for an operator that may have to await a user's promise. */
  pushAsync?(batch: Batch): Promise<Results<Out>>;
  finish?(): Iterable<Out>;
  /** Asynchronous results, such as a rendered plot. They follow those of `finish`. */
  complete?(): Promise<Results<Out>>;
  /** Set once further input would change nothing, so that the source can stop. */
  readonly done?: boolean;
  /**
   * Whether, after its first batch, the result for a batch depends on that batch alone and `finish` gives no rows.
   * Copies of such an operator can share the input among threads.
   */
  readonly rowWise?: boolean;
  /**
   * Whether the operator copies all that it keeps of a batch, as `compactBatch` does, so that the batch may be borrowed
   * from an arena. A row-wise operator keeps nothing. Any other is given a copy.
   */
  readonly borrows?: boolean;
  /** Present if copies of the operator can each take a share of the input, and be merged into one at the end. */
  readonly partial?: Mergeable;
  /**
   * Present if the verb can work on hash partitions, as it does past the budget, so that a cluster can share them out.
   * `types` are the final ones of the rows that are partitioned: the drained state if there is one, or else the input.
   */
  partitioner?(types: Batch): Partitioner | undefined;
  /** Present if the plan has a second input, all of which arrives before the first `push`. */
  readonly side?: SideInput;
}

/** Results, synchronous or not. */
export type Results<Out> = Iterable<Out> | AsyncIterable<Out>;

/** Partial state in the form of batches, so that it can move to another thread, to disk or to another machine. */
export interface Mergeable {
  /** Sets the position of the next row pushed. Positions rise through the input, with gaps. */
  seek(position: number): void;
  /** Whether the state looks set to be as large as the input, so that merging it would repeat all the work. */
  readonly hasMostlyDistinctKeys?: boolean;
  /** Yields the state, and resets it. */
  drain(): Iterable<Batch>;
  /** Prepares the main operator's own state for merging, while the workers' copies drain. */
  condense?(): void;
  /** Merges a batch that a copy drained. Batches may arrive in any order. */
  absorb(state: Batch): void;
}

export interface SideInput {
  push(batch: Batch): void;
  finish(): void;
  /** The finished input in a form that a copy on another thread can `adopt`, in place of calls to `push`. */
  share?(): SharedSide;
  adopt?(shared: SharedSide): void;
}

export interface SharedSide {
  readonly table: Batch;
  /** The indexes built over the table, by name, as plain data that threads can share. */
  readonly indexes?: readonly (readonly [string, SharedIndex])[];
}

/** The rows of a table by key: those of id k are `rows[offsets[k]]` up to `rows[offsets[k + 1]]`, or just row k. */
export interface SharedIndex {
  readonly keys: SharedKeys;
  readonly groups: { readonly offsets: Int32Array; readonly rows: Int32Array } | null;
  /** For each key column, whether it has only plainly spelled ints; and whether any key is missing or NaN. */
  readonly facts?: { readonly arePlainInts: readonly boolean[]; readonly hasGaps: boolean };
}

/** A verb and its arguments. Unless one of them is a function, it is data, and another thread can make the same plan. */
export interface Plan<Out = Batch> {
  /** The name of the library function that was called. */
  readonly verb: string;
  /** The arguments of that call, without the second input. */
  readonly args: readonly unknown[];
  /** A second input, such as the right side of a join. */
  readonly side?: BatchInput;
  /** Returns a promise for formats that load a package first. */
  create(context: Context): Operator<Out> | Promise<Operator<Out>>;
  /**
   * Projection pushdown: the input columns that this plan reads, given those that later stages read. By default, all.
   */
  needs?(later: Needed): Needed;
  /** The columns that it reads of its second input, where those are fewer. */
  readonly sideNeeds?: Needed;
  /** Set if the plan reads only this many rows from the start of its input. */
  readonly limit?: number;
  /** Predicate pushdown: the filters that may run before this plan, given later predicates and the next `limit`. */
  pushDown?(
    later: readonly Predicate[],
    limit?: number,
  ): {
    /** The predicates that may move on to earlier stages. */
    readonly passed?: readonly Predicate[];
    /** The filters that are worth running just before this plan, on its input and on its second input. */
    readonly left?: EarlyFilter;
    readonly right?: EarlyFilter;
  };
}

/** A comparison of a column with a literal, which is text or a number, as in `year >= 2020`. */
export interface Predicate {
  readonly column: string;
  readonly text: string;
  readonly isText: boolean;
}

export interface EarlyFilter {
  readonly predicates: readonly Predicate[];
  /** Rows in which one of these columns is missing must stay. */
  readonly keys: readonly string[];
  /** Present if only the first `n` rows of a sort are used. */
  readonly top?: { readonly order: Order; readonly missingFirst?: boolean; readonly n: number };
}

/** Batches from a source, any stream or iterable of them, or a `Table`. */
export type BatchInput = AsyncIterable<Batch> | Iterable<Batch> | { batches(): Iterable<Batch> };

export function mayBorrow({ rowWise, borrows }: Operator<unknown>): boolean {
  return rowWise === true || borrows === true;
}

/** Fuses two operators into one. */
export function chain<Out>(first: Operator, second: Operator<Out>): Operator<Out> {
  function* through(batches: Iterable<Batch>): Iterable<Out> {
    for (const batch of batches) {
      yield* second.push(batch);
      if (second.done) return;
    }
  }
  return {
    push: (batch) => through(first.push(batch)),
    *finish() {
      if (!second.done) yield* through(first.finish?.() ?? []);
      yield* second.finish?.() ?? [];
    },
    get done() {
      return first.done || second.done;
    },
    get borrows() {
      return mayBorrow(first) && mayBorrow(second);
    },
    get rowWise() {
      return first.rowWise && second.rowWise;
    },
    get partial() {
      return first.partial;
    },
  };
}

/** Runs an operator that is a part of another over all of its input. A whole plan is run by a `Driver`. */
export function* drive<Out>(operator: Operator<Out>, batches: Iterable<Batch>): Iterable<Out> {
  for (const batch of batches) {
    yield* operator.push(batch);
    if (operator.done) break;
  }
  yield* operator.finish?.() ?? [];
}

/** Memoizes `resolve`, and calls it again only when a batch has other columns, as JSON input may. */
export function perLayout<Resolved>(resolve: (batch: Batch) => Resolved): (batch: Batch) => Resolved {
  let latest: { names: readonly string[]; resolved: Resolved } | undefined;
  return (batch) => {
    if (latest === undefined || !sameNames(latest.names, batch.names))
      latest = { names: batch.names, resolved: resolve(batch) };
    return latest.resolved;
  };
}

/** Where bytes go. Until `commit` has succeeded, closing the output's context must undo what can be undone. */
export interface Output {
  /** Whether nobody sees the bytes before `commit`. */
  readonly isStaged?: boolean;
  /** The output may keep the bytes for a while, so they must not change afterwards. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Whether the output is done with the bytes once `write` has settled, so that they may be borrowed. */
  readonly borrows?: boolean;
  commit(): void | Promise<void>;
}

/** An output format and its destination. */
export interface SinkPlan {
  /** The name of the library function that was called, where that is not the format's `verb`. */
  readonly verb?: string;
  readonly format: Plan<Uint8Array>;
  /** Row-wise work that `format` does itself if need be, and that a job may do before it, on any thread. */
  readonly prepare?: Plan;
  /** Called after the format's operator is made, and before it gets a batch. */
  open(context: Context): Output | Promise<Output>;
}
