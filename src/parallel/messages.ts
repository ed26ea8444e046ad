import { Batch } from "../columns/batch/batch.js";
import { type PackedBatch, pack, unpack } from "../columns/batch/pack.js";
import { asBuffer } from "../columns/bytes/byte-buffer.js";
import type { Block } from "../stream/source-plan.js";
import { isData } from "./is-data.js";
import type { Outcome } from "./lead.js";
import { errorFrom, type PortableError, portableError } from "./portable-error.js";

/** A piece of input on its way to a copy of a lead. `index` is its place among all the pieces. */
export type Order =
  | { readonly kind: "block"; readonly index: number; readonly changes: object; readonly bytes: Uint8Array }
  | { readonly kind: "batch"; readonly index: number; readonly batch: PackedBatch };

/** Writes the orders for one copy. Of each block's task it sends only what changed, as a layout may be large. */
export class OrderWriter {
  private task: Readonly<Record<string, unknown>> = {};

  /** `undefined` if the piece cannot travel, because a user's function is needed to parse it. */
  orderFor(piece: Batch | Block, index: number): Order | undefined {
    if (piece instanceof Batch) return { kind: "batch", index, batch: pack(piece) };
    const { bytes, ...residual } = piece.task;
    const task: Readonly<Record<string, unknown>> = residual;
    const keys = Object.keys({ ...this.task, ...task }).filter((key) => task[key] !== this.task[key]);
    const changes = Object.fromEntries(keys.map((key) => [key, task[key]]));
    if (!isData(changes)) return undefined;
    this.task = task;
    return { kind: "block", index, changes, bytes };
  }
}

/** An outcome on its way back. */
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
  throw new TypeError("only batches and bytes can be sent");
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
