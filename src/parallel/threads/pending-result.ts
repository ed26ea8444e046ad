import type { Receiver } from "../../columns/batch/in-place.js";
import { Arena } from "../../kernels/arena.js";
import type { WorkerEvent } from "../fragments/fragment.js";
import { bytesOf, hasBatch, received, type SentEvent, withBytesIn } from "../fragments/messages.js";

/** The events of one piece, as they become known. An item stays valid until the next event is asked for. */
export interface PendingResult {
  /** `undefined` says that the next has not arrived yet. */
  next(): WorkerEvent | undefined;
  release(): void;
}

/** How many bytes of results this thread computes for a piece whose turn has not come. */
const BYTES_AHEAD = 16 << 20;

/** A piece that this thread works off now, unless its results are many, as those of a cross join are. */
export class OwnResult implements PendingResult {
  private arena = new Arena("block");
  private known: WorkerEvent[] = [];
  private readonly rest: Iterator<WorkerEvent>;

  /** `held` are arenas that the piece lies in, and that were retained for it. */
  constructor(
    work: (arena: Arena) => Iterator<WorkerEvent>,
    private readonly held: readonly Arena[] = [],
  ) {
    this.rest = work(this.arena);
    for (let bytes = 0; bytes < BYTES_AHEAD; ) {
      const next = this.rest.next();
      if (next.done) break;

      this.known.push(next.value);
      bytes += bytesOf(next.value);
    }
    this.known.reverse();
  }

  /** Frees the block of a piece that is done and must wait for its turn, so that the next one can use that memory. */
  setAside(): void {
    if (this.known[0]?.kind !== "end" || this.known.some(hasBatch)) return;
    const block = this.arena;
    this.arena = new Arena();
    this.known = this.known.map((event) => withBytesIn(this.arena, event));
    block.release();
  }

  next(): WorkerEvent | undefined {
    return this.known.pop() ?? this.rest.next().value;
  }

  release(): void {
    for (const arena of [this.arena, ...this.held]) arena.release();
  }
}

/** A piece that another thread works on. */
export class RemoteResult implements PendingResult {
  private readonly reports: { readonly events: readonly SentEvent[]; readonly onUsed: () => void }[] = [];
  private used = 0;
  /** Takes what this thread computes from the items of the first report. */
  private arena = new Arena("block");

  constructor(
    private readonly receiver: Receiver,
    private readonly held: readonly Arena[] = [],
  ) {}

  add(events: readonly SentEvent[], onUsed: () => void): void {
    this.reports.push({ events, onUsed });
  }

  next(): WorkerEvent | undefined {
    if (this.used === this.reports[0]?.events.length) this.endReport();
    const event = this.reports.at(0)?.events[this.used++];
    return event && received(event, (batch) => this.receiver.unpack(batch, this.arena));
  }

  release(): void {
    this.endReport();
    for (const arena of this.held) arena.release();
  }

  private endReport(): void {
    this.reports.shift()?.onUsed();
    this.arena.release();
    [this.arena, this.used] = [new Arena("block"), 0];
  }
}
