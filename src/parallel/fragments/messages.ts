import { Batch } from "../../columns/batch/batch.js";
import { type PackedBatch, pack, unpack } from "../../columns/batch/pack.js";
import { asBuffer } from "../../columns/bytes/byte-buffer.js";
import { COLUMN_OVERHEAD } from "../../columns/vectors/column.js";
import type { Arena } from "../../kernels/arena.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import type { WorkerEvent } from "./fragment.js";
import { isData } from "./is-data.js";
import { errorFrom, type PortableError, portableError } from "./portable-error.js";

/** A piece of input on its way to a copy of a fragment. `index` is its place among all the pieces. */
export type WorkItem =
  | { readonly kind: "block"; readonly index: number; readonly changes: object; readonly bytes: Uint8Array }
  | { readonly kind: "batch"; readonly index: number; readonly batch: PackedBatch };

/** Writes the work items for one copy. Of each block's task it sends only what changed, as a layout may be large. */
export class WorkItemWriter {
  private task: Readonly<Record<string, unknown>> = {};

  /** `undefined` if the piece cannot travel, because a user's function is needed to parse it. */
  itemFor(piece: Batch | Block, index: number, packBatch = pack): WorkItem | undefined {
    if (piece instanceof Batch) return { kind: "batch", index, batch: packBatch(piece) };
    const changes = this.changesTo(piece);
    return changes && { kind: "block", index, changes, bytes: piece.task.bytes };
  }

  changesTo(block: Block): object | undefined {
    const { bytes, ...rest } = block.task;
    const task: Readonly<Record<string, unknown>> = rest;
    const keys = Object.keys({ ...this.task, ...task }).filter((key) => task[key] !== this.task[key]);
    const changes = Object.fromEntries(keys.map((key) => [key, task[key]]));
    if (!isData(changes)) return undefined;
    this.task = task;
    return changes;
  }
}

/** A worker event in a form that can be sent to the main thread. */
export type SentEvent =
  | Exclude<WorkerEvent, { kind: "item" | "error" }>
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  | { readonly kind: "batch"; readonly batch: PackedBatch }
  | { readonly kind: "error"; readonly error: PortableError };

export function sendable(event: WorkerEvent, packBatch = pack): SentEvent {
  if (event.kind === "error") return { kind: "error", error: portableError(event.error) };
  if (event.kind !== "item") return event;
  const { item } = event;
  if (item instanceof Batch) return { kind: "batch", batch: packBatch(item) };
  if (item instanceof Uint8Array) return { kind: "bytes", bytes: item };
  throw new TypeError("only batches and bytes can be sent");
}

export function received(event: SentEvent, unpackBatch = unpack): WorkerEvent {
  if (event.kind === "error") return { kind: "error", error: errorFrom(event.error) };
  if (event.kind === "bytes") return { kind: "item", item: asBuffer(event.bytes) };
  return event.kind === "batch" ? { kind: "item", item: unpackBatch(event.batch) } : event;
}

/** About how much new memory an event stands for. A batch may share far more with a table that it was taken from. */
export function bytesOf(event: WorkerEvent): number {
  const item = event.kind === "item" ? event.item : undefined;
  if (item instanceof Batch)
    return Math.min(item.byteLength, (item.length * 32 + COLUMN_OVERHEAD) * item.columns.length);
  return item instanceof Uint8Array ? item.length : 0;
}

export function hasBatch(event: WorkerEvent): boolean {
  return event.kind === "item" && event.item instanceof Batch;
}

/** The event with its bytes copied, so that they can outlast the much larger arena of their block. */
export function withBytesIn(arena: Arena, event: WorkerEvent): WorkerEvent {
  return event.kind === "item" && event.item instanceof Uint8Array
    ? { kind: "item", item: arena.copy(event.item) }
    : event;
}
