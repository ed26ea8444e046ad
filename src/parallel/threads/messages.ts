import { Batch } from "../../columns/batch.js";
import { asBuffer } from "../../columns/byte-buffer.js";
import { type PackedBatch, pack, unpack } from "../../columns/pack.js";
import type { Outcome } from "../lead.js";
import type { PortablePlan } from "../portable.js";
import { errorFrom, type PortableError, portableError } from "../portable-error.js";

/** All that a thread needs to make its copy of a job's lead. */
export interface Setup {
  readonly plans: readonly PortablePlan[];
  readonly sides: readonly ({ readonly table: PackedBatch; readonly flags?: Int32Array } | undefined)[];
  /** No rows, in the types of the job's first batch, so that the copy resolves its columns as the original did. */
  readonly primer: PackedBatch;
  /** The latest batch, for a step that is row-wise only once it has had a row. */
  readonly sample: PackedBatch;
  readonly memory: number;
  readonly scratch: string | undefined;
  readonly batchSize: number;
  readonly params: Readonly<Record<string, unknown>>;
  /** The kilobytes that the thread has posted and the main one has not used yet. It waits while they are many. */
  readonly backlog: Int32Array;
}

export type Order =
  /** Of the task, only what differs from the one before is sent. */
  | { readonly kind: "block"; readonly index: number; readonly changes: { readonly bytes: Uint8Array } }
  | { readonly kind: "batch"; readonly index: number; readonly batch: PackedBatch }
  /** Asks for the merged state, as the items of one last piece. */
  | { readonly kind: "drain" };

export type Report =
  /** A thread is not able if it cannot make the lead, or its copy cannot be shared as the original can. */
  | { readonly kind: "ready"; readonly isAble: boolean }
  | { readonly kind: "outcomes"; readonly outcomes: readonly SentOutcome[]; readonly kilobytes: number };

export type SentOutcome =
  | Exclude<Outcome, { kind: "item" | "error" }>
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  | { readonly kind: "batch"; readonly batch: PackedBatch }
  | { readonly kind: "error"; readonly error: PortableError };

export function sendable(outcome: Outcome): SentOutcome {
  if (outcome.kind === "error") return { kind: "error", error: portableError(outcome.error) };
  if (outcome.kind !== "item") return outcome;
  const { item } = outcome;
  if (item instanceof Batch) return { kind: "batch", batch: pack(item) };
  if (item instanceof Uint8Array) return { kind: "bytes", bytes: item };
  throw new TypeError("only batches and bytes can leave a thread");
}

export function received(outcome: SentOutcome): Outcome {
  if (outcome.kind === "error") return { kind: "error", error: errorFrom(outcome.error) };
  if (outcome.kind === "bytes") return { kind: "item", item: asBuffer(outcome.bytes) };
  return outcome.kind === "batch" ? { kind: "item", item: unpack(outcome.batch) } : outcome;
}

/** About how much memory an outcome holds. */
export function kilobytesOf(outcome: Outcome): number {
  const item = outcome.kind === "item" ? outcome.item : undefined;
  return item instanceof Batch || item instanceof Uint8Array ? Math.ceil(item.byteLength / 1024) : 0;
}
