import { Arena, copyMemory, filled, type Kind, owned, type View } from "./arena.js";
import { PagesAhead, touchTogether } from "./fresh-pages.js";
import { heap } from "./heap.js";

/** Up to this size, copying an array to a kernel and back costs less than the rows of a batch do. */
const SMALL_BYTES = 1 << 16;
/** A small array that is used this often is worth a page of the heap, while few have one. */
const [BUSY_USES, MOST_BUSY] = [16, 1024];

const TOUCHED_AHEAD = 4 << 20;

/** The regions that lie in the heap. */
const resident = new Map<Arena, { readonly region: WeakRef<Region<View>>; bytes: number }>();
const collected = new FinalizationRegistry(release);
let residentBytes = 0;
let sweepAt = 0;
let isFrugal = false;

/**
 * An array that kernels keep state in, and that grows at its end. A small one belongs to the garbage collector, and a large
 * or busy one lies in the heap. The array may move, so ask `reserve` for it before each use, and never let it escape.
 */
export class Region<Items extends View> {
  private array: Items;
  private capacity = 0;
  private arena: Arena | undefined;
  private wasUsed = true;
  private uses = 0;
  private ahead: PagesAhead | undefined;

  constructor(
    private readonly kind: Kind<Items>,
    private readonly fill = 0,
  ) {
    this.array = new kind(0);
    if (residentBytes > sweepAt) Region.sweep();
  }

  get length(): number {
    return this.array.length;
  }

  get byteLength(): number {
    return this.array.byteLength;
  }

  /** The array, with `length` items at least. Room to grow is not written, and so costs nothing. */
  reserve(length = 0): Items {
    this.wasUsed = true;
    const { length: before } = this.array;
    if (Math.max(length, before) > this.capacity) this.move(Math.max(length, before * this.growth));
    else if (before > 0 && ++this.uses === BUSY_USES && this.arena === undefined) this.move(this.capacity);
    if (length > before) {
      this.array = new this.kind(this.array.buffer, this.array.byteOffset, length);
      if (this.arena && length > before * 1.5) touchTogether(this.array.subarray(before));
      else if (this.arena) this.ahead?.follow(this.byteLength);
      this.account();
      filled(this.array.subarray(before), this.fill);
    }
    return this.array;
  }

  /** The first `length` items, in memory that the garbage collector owns. */
  copy(length: number): Items {
    const items = this.reserve(length).subarray(0, length) as Items;
    return this.arena ? owned(items) : (items.slice() as Items);
  }

  /** Makes it empty. Calling this is optional, and gives the memory back sooner. */
  free(): void {
    release(this.arena);
    [this.array, this.capacity, this.arena] = [new this.kind(0), 0, undefined];
  }

  /** Moving costs more than all else that is done with a large array, so one takes far more room while there is plenty. */
  private get growth(): number {
    const { byteLength } = this;
    if (!isFrugal && byteLength >= 1 << 18 && byteLength * 64 < heap().spareBytes / 8) return 64;
    return byteLength * 4 < heap().spareBytes / 8 ? 4 : 2;
  }

  private move(capacity: number): void {
    const { array, kind, arena: before } = this;
    const isBusy = this.uses >= BUSY_USES && resident.size < MOST_BUSY;
    const arena = isBusy || capacity * kind.BYTES_PER_ELEMENT > SMALL_BYTES ? new Arena() : undefined;
    const room = arena?.array(kind, capacity) ?? new kind(capacity);
    copyMemory(room, array);
    release(before);
    this.ahead = arena && !isFrugal ? new PagesAhead(room, TOUCHED_AHEAD) : undefined;
    [this.array, this.capacity, this.arena] = [new kind(room.buffer, room.byteOffset, array.length), capacity, arena];
    if (arena === undefined) return;
    resident.set(arena, { region: new WeakRef(this), bytes: 0 });
    collected.register(this, arena, arena);
    this.account();
  }

  private account(): void {
    const entry = this.arena && resident.get(this.arena);
    if (entry === undefined) return;
    residentBytes += this.byteLength - entry.bytes;
    entry.bytes = this.byteLength;
  }

  /**
   * The garbage collector does not see the heap fill up, and reports nothing while a loop runs. So each time the regions
   * have grown by half, those that were not used meanwhile move to memory that it does see. One that is used again moves back.
   */
  private static sweep(): void {
    for (const [arena, entry] of resident) {
      const region = entry.region.deref();
      if (region?.wasUsed) region.wasUsed = false;
      else {
        if (region) [region.array, region.capacity, region.arena] = [owned(region.array), 0, undefined];
        release(arena);
      }
    }
    sweepAt = residentBytes * 1.5 + (16 << 20);
  }
}

function release(arena: Arena | undefined): void {
  const entry = arena && resident.get(arena);
  if (arena === undefined || entry === undefined) return;
  resident.delete(arena);
  collected.unregister(arena);
  residentBytes -= entry.bytes;
  arena.release();
}

/** Whether the regions of this thread have so much of the heap that their owners should spill, whatever the budget. */
export function areRegionsCrowded(): boolean {
  return residentBytes > 0 && residentBytes * 6 > heap().buffer.byteLength;
}

/** Room that is reserved far ahead scatters the pages that were paid for, which counts where regions come and go. */
export function useRegionsFrugally(): void {
  isFrugal = true;
}
