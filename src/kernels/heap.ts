import { WeirError } from "../errors/weir-error.js";
import { createEngine, type Engine, instantiate, type Kernels, PAGE } from "./load.js";

/** Pages that lie side by side. */
export interface PageRun {
  readonly first: number;
  readonly count: number;
}

/** Page 0 has the kernels' constants, and page 1 says who owns each page. */
const RESERVED_PAGES = 2;
const STACK_PAGES = 4;
/** What kernels may read or write past the end of an array. */
const SLACK = 64;
const FREE = 0;
const MAIN_THREAD = 1;

/**
 * The one memory that the kernels work in. All threads share it, so that they can hand each other rows and tables without
 * a copy. Each takes pages for itself, with no lock that a terminated thread could leave held.
 */
export class Heap {
  readonly buffer: SharedArrayBuffer;
  readonly kernels: Kernels;
  /** The pages that this thread has taken, and the end of the furthest that it ever had. */
  usedPages = 0;
  furthestPage = 0;
  /** The end of what is in use on this thread's stack. Setting it back frees all that was pushed since. */
  stackTop: number;
  private readonly stackEnd: number;
  /** A `Buffer`, which searches far faster than any other array in shared memory. */
  private readonly owners: Buffer;
  private readonly size: number;
  private readonly liveOwners = new Set([MAIN_THREAD]);
  /** Threads that were told to stop, and may still be reading. Until they have gone, freed pages are not used again. */
  private stopping = 0;
  private readonly withheld: PageRun[] = [];
  private readonly ended: number[] = [];

  constructor(
    readonly engine: Engine,
    readonly owner = MAIN_THREAD,
  ) {
    this.buffer = engine.memory.buffer;
    this.size = this.buffer.byteLength;
    this.kernels = instantiate(engine);
    // The last page is never given out, as kernels read a little past their arrays.
    this.owners = Buffer.from(this.buffer, PAGE, this.size / PAGE - 1);
    if (owner === MAIN_THREAD) this.owners.fill(owner, 0, RESERVED_PAGES);
    const workspace = this.take(1 + STACK_PAGES).first * PAGE;
    this.kernels.setWorkspace(workspace);
    if (owner === MAIN_THREAD) this.kernels.fillBitTable();
    [this.stackTop, this.stackEnd] = [workspace + PAGE, workspace + PAGE * (1 + STACK_PAGES)];
    this.usedPages = 0;
  }

  /** A view that came from another thread has a buffer object of its own, so the size is what tells. */
  holds({ buffer }: ArrayBufferView): boolean {
    return buffer === this.buffer || (buffer instanceof SharedArrayBuffer && buffer.byteLength === this.size);
  }

  /** How much more this thread may keep here for long, and still leave room for the work in hand. */
  get spareBytes(): number {
    return Math.max(this.size * 0.6 - this.usedPages * PAGE, 0);
  }

  /** The address of `size` bytes on the stack, if it has room. That costs far less than an arena does. */
  push(size: number): number | undefined {
    const address = this.stackTop;
    if (address + padded(size) > this.stackEnd) return undefined;
    this.stackTop += padded(size);
    return address;
  }

  /** The lowest free pages, which are the likeliest to be cached, and to have been paid for. They hold old data. */
  take(count: number): PageRun {
    const { owners, owner } = this;
    for (let first = owners.indexOf(FREE); first >= 0 && first + count <= owners.length; ) {
      let end = first;
      while (end < first + count && owners[end] === FREE) end++;
      if (end === first + count) {
        for (end = first; end < first + count && Atomics.compareExchange(owners, end, FREE, owner) === FREE; ) end++;
        if (end === first + count) return this.noted({ first, count });
        this.clear({ first, count: end - first });
      }
      first = owners.indexOf(FREE, end + 1);
    }
    const reason = `the working memory of ${Math.round(this.size / 2 ** 20)} MB is used up. Work on fewer rows at a time, or set a smaller memory budget.`;
    throw new WeirError("LIMIT", reason);
  }

  free(run: PageRun): void {
    this.usedPages -= run.count;
    if (this.stopping > 0) this.withheld.push(run);
    else this.clear(run);
  }

  /** The number under which a new thread takes pages, unless there are as many threads as a byte can tell apart. */
  newOwner(): number | undefined {
    let owner = MAIN_THREAD;
    while (this.liveOwners.has(owner)) owner++;
    if (owner > 0xff) return undefined;
    this.liveOwners.add(owner);
    return owner;
  }

  /** Frees all the pages of a thread once it `hasStopped`. */
  async reclaim(owner: number, hasStopped: Promise<unknown>): Promise<void> {
    this.stopping++;
    await hasStopped;
    const { owners } = this;
    for (let first = owners.indexOf(owner); first >= 0; first = owners.indexOf(owner, first + 1)) {
      this.withheld.push({ first, count: 1 });
    }
    this.ended.push(owner);
    if (--this.stopping > 0) return;
    for (const run of this.withheld.splice(0)) this.clear(run);
    for (const gone of this.ended.splice(0)) this.liveOwners.delete(gone);
  }

  private noted(run: PageRun): PageRun {
    this.usedPages += run.count;
    this.furthestPage = Math.max(this.furthestPage, run.first + run.count);
    return run;
  }

  private clear({ first, count }: PageRun): void {
    for (let page = first; page < first + count; page++) Atomics.store(this.owners, page, FREE);
  }
}

/** The room that an array of `size` bytes takes. */
export function padded(size: number): number {
  return Math.ceil((size + SLACK) / 64) * 64;
}

let current: Heap | undefined;

export function heap(): Heap {
  current ??= new Heap(createEngine());
  return current;
}

/** Makes a worker thread use the heap of the thread that started it. */
export function joinHeap(engine: Engine, owner: number): void {
  current = new Heap(engine, owner);
}

export function isInHeap(view: ArrayBufferView): boolean {
  return current?.holds(view) === true;
}

export function anyInHeap(...views: (ArrayBufferView | null)[]): boolean {
  return views.some((view) => view !== null && isInHeap(view));
}

const LARGE_HEAP = (64 << 20) / PAGE;
let isDropPending = false;

/** A memory cannot give pages back to the system. So a large one that stays unused is dropped, and made again on demand. */
export function dropHeapIfIdle(): void {
  if (current?.owner !== MAIN_THREAD || current.usedPages !== 0 || current.furthestPage < LARGE_HEAP) return;
  if (isDropPending) return;
  isDropPending = true;
  setTimeout(() => {
    isDropPending = false;
    if (current?.usedPages === 0) current = undefined;
  }, 1000).unref();
}
