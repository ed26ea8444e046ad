import { Arena, copyMemory, type Kind, type View } from "../../kernels/arena.js";
import { MAX_BYTES } from "../../kernels/call.js";
import { PagesAhead } from "../../kernels/fresh-pages.js";
import { heap } from "../../kernels/heap.js";
import { asBuffer, SLACK } from "../bytes/byte-buffer.js";
import type { Grid, GridRows, GridShape } from "./grid.js";
import { appendRecords, recordBytes, shapeWith } from "./grid-copy.js";

/** A grid in the heap that grows at the end, so that every thread can read it. Its owner must `release` it. */
export class GridBuilder {
  private readonly bytes: Growing<Uint8Array>;
  private readonly bounds: Growing<Int32Array>;
  private size = 0;
  private length = 0;

  /** Starts empty, in the given shape. The grid is expected to stay under `mostBytes`. */
  constructor(
    private shape: GridShape,
    mostBytes: number,
  ) {
    const ahead = Math.min(mostBytes, heap().spareBytes / 4);
    this.bytes = new Growing(Uint8Array, ahead);
    this.bounds = new Growing(Int32Array, ahead);
  }

  /** False, with nothing added, if the records have another shape or would not fit. */
  add(records: GridRows): boolean {
    const shape = shapeWith(this.shape, records);
    if (shape === undefined) return false;
    const size = this.size + recordBytes(records) + SLACK;
    const slots = (this.length + records.length) * (shape.width + 2);
    if (size > MAX_BYTES / 2 || slots > MAX_BYTES / 8) return false;
    if (this.bytes.growthFor(size) + this.bounds.growthFor(slots) > heap().spareBytes) return false;
    const target = { ...shape, bytes: asBuffer(this.bytes.room(size)), bounds: this.bounds.room(slots) };
    this.size = appendRecords(records, target, this.length, this.size);
    this.length += records.length;
    this.shape = shape;
    return true;
  }

  get byteLength(): number {
    return this.size + this.length * (this.shape.width + 2) * 4;
  }

  finish(): Grid {
    const { shape, length } = this;
    this.bounds.arena?.holdsTableOf(length);
    const bytes = asBuffer(this.bytes.room(this.size + SLACK));
    return { ...shape, bytes, bounds: this.bounds.room(length * (shape.width + 2)), length };
  }

  release(): void {
    this.bytes.arena?.release();
    this.bounds.arena?.release();
  }
}

const TOUCHED_AHEAD = 16 << 20;

/** A growable, uninitialised array. Pages cost nothing until they are written, so it reserves far ahead. */
class Growing<Items extends View> {
  arena: Arena | undefined;
  private array: Items;
  private used = 0;
  private pages: PagesAhead | undefined;

  constructor(
    private readonly kind: Kind<Items>,
    /** The most bytes to reserve ahead, or half the size if that is more. */
    private readonly ahead: number,
  ) {
    this.array = new kind(0);
  }

  /** The bytes that would have to be allocated to hold `length` items, or 0 if there is room. */
  growthFor(length: number): number {
    const bytes = length * this.kind.BYTES_PER_ELEMENT;
    return length <= this.array.length ? 0 : bytes + Math.max(Math.min(bytes * 4096, this.ahead), bytes / 2);
  }

  room(length: number): Items {
    const { kind, arena: before } = this;
    if (length > this.array.length) {
      this.arena = new Arena();
      const larger = this.arena.array(
        kind,
        Math.floor(Math.min(this.growthFor(length), MAX_BYTES) / kind.BYTES_PER_ELEMENT),
      );
      copyMemory(larger, this.array.subarray(0, this.used));
      before?.release();
      [this.array, this.pages] = [larger, new PagesAhead(larger, TOUCHED_AHEAD)];
    }
    this.used = Math.max(this.used, length);
    this.pages?.follow(this.used * kind.BYTES_PER_ELEMENT);
    return new kind(this.array.buffer, this.array.byteOffset, length);
  }
}
