import { dropHeapIfIdle, heap, isInHeap, type PageRun, padded } from "./heap.js";
import { PAGE } from "./load.js";

export type View = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float64Array;

/** The constructor of a typed array. */
export interface Kind<Items extends View> {
  new (length: number): Items;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Items;
  readonly BYTES_PER_ELEMENT: number;
}

const LEAST_PAGES = 16;
/** A block that gives many rows, as in a cross join, leaves its later results to the garbage collector. */
const MOST_RESULT_BYTES = 48 << 20;

const LEAST_TABLE = 1 << 17;

/** Tests set this, so that whatever is used after its arena was released gives a wrong result at once. */
const IS_POISONED = process.env.WEIR_POISON === "1";

/** The arena that holds each page, of those that this thread has taken. */
const arenaOfPage: (Arena | undefined)[] = [];

/**
 * Memory in the heap that is handed out piece by piece and released all at once. A typed array over it works in any
 * JavaScript, but is only borrowed: whatever keeps one must copy it out.
 *
 * The arena of a `block` also takes the results that are computed from its arrays, so that a block's whole life passes in
 * it. Any other holds only what its owner puts there.
 */
export class Arena {
  /** The bytes handed out so far. */
  byteLength = 0;
  private readonly heap = heap();
  private readonly runs: PageRun[] = [];
  private next = 0;
  private end = 0;
  private holders = 1;
  private tableLength = Infinity;

  constructor(readonly purpose: "block" | "storage" = "storage") {}

  /** The address of `size` bytes that hold old data. */
  reserve(size: number): number {
    const room = padded(size);
    if (room > this.end - this.next) {
      const run = this.heap.take(Math.max(Math.ceil(room / PAGE), this.purpose === "block" ? LEAST_PAGES : 1));
      arenaOfPage.length = Math.max(arenaOfPage.length, run.first + run.count);
      arenaOfPage.fill(this, run.first, run.first + run.count);
      this.runs.push(run);
      [this.next, this.end] = [run.first * PAGE, (run.first + run.count) * PAGE];
    }
    this.byteLength += room;
    this.next += room;
    return this.next - room;
  }

  /** An array that holds old data. */
  array<Items extends View>(kind: Kind<Items>, length: number): Items {
    return new kind(this.heap.buffer, this.reserve(length * kind.BYTES_PER_ELEMENT), length);
  }

  bytes(size: number): Buffer {
    return Buffer.from(this.heap.buffer, this.reserve(size), size);
  }

  /** The first `size` of some bytes. If those were the latest to be handed out, the rest are handed out again. */
  trimmed(bytes: Buffer, size: number): Buffer {
    if (bytes.byteOffset + padded(bytes.length) === this.next) {
      const unused = padded(bytes.length) - padded(size);
      this.next -= unused;
      this.byteLength -= unused;
    }
    return bytes.subarray(0, size);
  }

  copy<Items extends View>(source: Items): Items {
    const copy = viewLike(source, this.heap.buffer, this.reserve(source.byteLength));
    copyMemory(copy, source);
    return copy;
  }

  /** Makes it take the results that are computed from whole columns of its table, as those are few and large. */
  holdsTableOf(rows: number): void {
    if (rows >= LEAST_TABLE) this.tableLength = rows;
  }

  takesResultOf(length: number): boolean {
    if (this.purpose === "block") return this.byteLength < MOST_RESULT_BYTES;
    return length >= this.tableLength && this.heap.spareBytes > length * 32;
  }

  /** Keeps the memory until one more `release`. */
  retain(): this {
    this.holders++;
    return this;
  }

  release(): void {
    if (--this.holders !== 0) return;
    for (const run of this.runs.splice(0)) {
      if (IS_POISONED)
        new Uint8Array(this.heap.buffer, run.first * PAGE, Math.min(run.count * PAGE, this.byteLength)).fill(0xa5);
      arenaOfPage.fill(undefined, run.first, run.first + run.count);
      this.heap.free(run);
    }
    this.next = this.end = 0;
    dropHeapIfIdle();
  }
}

/** Runs synchronous work with an arena that is released when it ends. */
export function withScratch<Result>(work: (scratch: Arena) => Result): Result {
  const scratch = new Arena();
  try {
    return work(scratch);
  } finally {
    scratch.release();
  }
}

/** The arena of this thread in which an array lies. */
export function arenaOf(view: ArrayBufferView | null): Arena | undefined {
  return view !== null && isInHeap(view) ? arenaOfPage[view.byteOffset >>> 16] : undefined;
}

/** The arena for what is computed from some arrays: that of the block which the first of them belongs to, if any does. */
export function blockArenaOf(inputs: readonly (View | null)[], length = 0): Arena | undefined {
  for (const input of inputs) {
    const arena = arenaOf(input);
    if (arena?.takesResultOf(length)) return arena;
  }
  return undefined;
}

/** An array for a result, which is borrowed only if one of its inputs is. It may hold old data, so write all of it. */
export function beside<Items extends View>(kind: Kind<Items>, length: number, ...inputs: (View | null)[]): Items {
  return blockArenaOf(inputs, length)?.array(kind, length) ?? new kind(length);
}

/** The array itself, or a copy that the garbage collector owns if it is borrowed. */
export function owned<Items extends View | null>(view: Items): Items {
  if (view === null || !isInHeap(view)) return view;
  const copy = viewLike(view, Buffer.allocUnsafeSlow(view.byteLength).buffer, 0);
  copyMemory(copy, view);
  return copy;
}

/** Copies an array to the start of another. In shared memory `set` goes a byte or a word at a time, and `fill` does not. */
export function copyMemory(target: View, source: View): void {
  const { byteLength } = source;
  if (byteLength === 0) return;
  const bytes = new Uint8Array(source.buffer, source.byteOffset, byteLength);
  if (byteLength < 256) new Uint8Array(target.buffer, target.byteOffset, byteLength).set(bytes);
  else Buffer.from(target.buffer, target.byteOffset, byteLength).fill(bytes);
}

/** `array.fill(value)`, which in shared memory goes an item at a time. It may write up to 7 bytes past the end. */
export function filled<Items extends View>(array: Items, value: number): Items {
  if (array.length < 256 || !isInHeap(array)) array.fill(value);
  else {
    array.fill(value, 0, 8);
    heap().kernels.repeatWord(array.byteOffset, array.byteLength);
  }
  return array;
}

function viewLike<Items extends View>(model: Items, buffer: ArrayBufferLike, offset: number): Items {
  // `Buffer` is no constructor to call; the class that Node keeps for its slices is.
  return Reflect.construct(Object(model.constructor)[Symbol.species], [buffer, offset, model.length]);
}
