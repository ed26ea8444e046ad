import { setImmediate } from "node:timers/promises";
import { Batch } from "../../columns/batch/batch.js";
import { arenasIn, packInPlace, Receiver } from "../../columns/batch/in-place.js";
import type { PackedBatch } from "../../columns/batch/pack.js";
import { Arena, arenaOf } from "../../kernels/arena.js";
import { parseIn } from "../../stream/blocks/borrowed-batches.js";
import { RangeReader, rangeCount, startCursor } from "../../stream/blocks/ranges.js";
import type { Block, FileRest, Parsed } from "../../stream/blocks/source-plan.js";
import { checkBatch } from "../../stream/driver.js";
import { Bypass } from "../fragments/bypass.js";
import { type Accept, acceptOf, type Fragment, parsedEach } from "../fragments/fragment.js";
import { WorkItemWriter } from "../fragments/messages.js";
import { serializePlan, serializeStep } from "../fragments/serialized-plan.js";
import type { Job } from "../job.js";
import { OwnResult, type PendingResult, RemoteResult } from "./pending-result.js";
import type { Report, Request, Used } from "./protocol.js";
import type { Thread, ThreadPool } from "./thread-pool.js";

/** A thread is sent pieces ahead, so that it does not idle while the main one is busy with a piece of its own. */
const PIECES_AHEAD = 3;

/** A thread, as one fragment sees it. */
interface Copy {
  readonly thread: Thread;
  readonly writer: WorkItemWriter;
  state: "starting" | "able" | "unable";
  /** The pieces that it was sent, and has not finished. */
  readonly pieces: Set<number>;
  hasWorked: boolean;
}

/**
 * Runs pieces of input through a fragment on several threads, and gives the results in input order. The main thread takes
 * pieces too, whenever the results that are next in order have not arrived.
 */
export class Spread {
  private readonly id: number;
  private readonly copies: Copy[];
  private readonly receiver = new Receiver();
  /** By index, the pieces that have been started and whose results are not all given. */
  private readonly pending = new Map<number, PendingResult>();
  /** Where the notes on those pieces go, and what else is due once they have ended. */
  private readonly takers: { readonly end: number; readonly accept: Accept; onEnd?(index: number): void }[] = [];
  private ownPending = 0;
  /** The piece whose results are next, and the first that has no number yet. */
  private turn: number;
  private count: number;

  /** `first` and `latest` are batches that the fragment has had, and `index` is the number of the next piece. */
  constructor(
    private readonly pool: ThreadPool,
    private readonly fragment: Fragment,
    { first, latest, index }: { first: Batch; latest: Batch; index: number },
    private readonly job: Job,
    private readonly onRows: (rows: number) => void = () => {},
  ) {
    this.turn = this.count = index;
    this.id = pool.register((report, thread) => this.receive(report, thread));
    this.copies = pool.threads.map((thread) => ({
      thread,
      writer: new WorkItemWriter(),
      state: "starting",
      pieces: new Set(),
      hasWorked: false,
    }));
    const { context } = job;
    const steps = fragment.steps.map((step) => serializeStep(step, packOwn, true));
    const plan = serializePlan(steps, first, latest, context, packOwn);
    for (const arena of arenasIn(plan)) {
      arena.retain();
      context.onClose(() => arena.release());
    }
    const setup = { plan, memory: context.budget.limit / job.threads, scratch: context.settings.scratch };
    for (const copy of this.copies) this.ask(copy, { kind: "open", ...setup });
  }

  /**
   * What the fragment gives for the rest of the input, which starts with the file after `latest` if that can be read by
   * ranges. A fragment that ends in a mergeable step has absorbed it instead.
   */
  async *over(latest: Batch | Block, pieces: AsyncIterator<Batch | Block>): AsyncGenerator<unknown> {
    const { pool, job, fragment } = this;
    const othersShare = job.context.lease();
    othersShare.hold(fragment.partial ? (job.context.budget.limit * this.copies.length) / job.threads : 0);
    try {
      while (job.isEager && this.copies.some(({ state }) => state === "starting")) await pool.news();
      for (let piece: Batch | Block | undefined = latest; piece !== undefined; ) {
        if ("task" in piece && piece.rest) yield* this.overRanges(piece, piece.rest);
        piece = yield* this.nextOf(pieces);
        if (piece !== undefined && this.idleCopy() === undefined) yield* this.caughtUp();
        if (piece !== undefined) this.start(piece);
        yield* this.ready();
        while (this.pending.size >= (PIECES_AHEAD + 1) * job.threads || this.ownPending > PIECES_AHEAD)
          yield* this.more();
      }
      while (this.turn < this.count) yield* this.more();
      for (const copy of this.copies)
        if (copy.hasWorked) this.ask(copy, { kind: "drain", index: this.number(1, undefined) });
      if (this.turn < this.count) fragment.partial?.condense?.();
      while (this.turn < this.count) yield* this.more();
    } finally {
      // Threads may still be reading what was sent to them, which only the end of the job stops.
      job.context.onClose(() => {
        for (const result of this.pending.values()) result.release();
      });
      othersShare.hold(0);
    }
  }

  /** Gives results while it waits for a piece, as a live pipe may be silent for long. A failure to read takes its turn. */
  private async *nextOf(pieces: AsyncIterator<Batch | Block>): AsyncGenerator<unknown, Batch | Block | undefined> {
    let isSettled = false;
    const next = pieces.next();
    const settle = () => {
      isSettled = true;
    };
    const settled = next.then(settle, settle);
    while (!isSettled) {
      await (this.turn < this.count ? Promise.race([settled, this.pool.news()]) : settled);
      yield* this.ready();
    }
    try {
      return (await next).value;
    } catch (error) {
      while (this.turn < this.count) yield* this.more();
      throw error;
    }
  }

  /** Every thread takes ranges for itself, until the file has ended. */
  private async *overRanges(block: Block, rest: FileRest): AsyncGenerator<unknown> {
    const [ranges, first] = [rest.claim(this.fragment.partial === undefined), this.count];
    const cursor = startCursor(ranges);
    this.number(rangeCount(ranges), block.accept, (index) => rest.onRange(index - first));
    for (const copy of this.copies) {
      const changes = copy.writer.changesTo(block);
      if (changes) this.ask(copy, { kind: "ranges", index: first, changes, ranges, cursor });
    }
    const reader = new RangeReader(ranges, rest.frame, cursor);
    while (this.turn < this.count) {
      this.job.throwIfOver();
      const range = this.ownPending <= PIECES_AHEAD ? reader.take() : undefined;
      if (range === undefined) yield* this.more();
      else {
        this.startOwn(first + range, (arena) =>
          parsedEach(reader.read(range, arena), (records) => block.parse(records)),
        );
        yield* this.caughtUp();
      }
    }
  }

  /** Sends a piece to the least busy thread, or works it off here if none has room or the piece cannot travel. */
  private start(piece: Batch | Block): void {
    this.pool.throwIfFailed();
    const index = this.number(1, acceptOf(piece));
    const copy = this.idleCopy();
    if (copy && this.send(piece, index, copy)) return;
    if (piece instanceof Batch) {
      // The batch outlives this call, and what is computed from it must not pile up in a table's arena.
      const carrier = new Arena("block");
      const packed = packOwn(piece, carrier);
      const held = [carrier, ...arenasIn(packed).map((arena) => arena.retain())];
      this.startOwn(index, (arena) => [{ batch: this.receiver.unpack(packed, arena), notes: undefined }], held);
    } else this.startOwn(index, (arena) => [parseIn(arena, piece)]);
  }

  private idleCopy(): Copy | undefined {
    const idle = this.copies.filter(({ state, pieces }) => state === "able" && pieces.size < PIECES_AHEAD);
    return idle.sort((a, b) => a.pieces.size - b.pieces.size).at(0);
  }

  private send(piece: Batch | Block, index: number, copy: Copy): boolean {
    const carrier = new Arena();
    const item = copy.writer.itemFor(piece, index, (batch) => packOwn(batch, carrier));
    if (item === undefined) return false;
    const sent = item.kind === "block" ? { ...item, bytes: carrier.copy(item.bytes) } : item;
    const held = item.kind === "batch" ? arenasIn(item.batch).map((arena) => arena.retain()) : [];
    this.pending.set(index, new RemoteResult(this.receiver, [carrier, ...held]));
    copy.pieces.add(index);
    this.ask(copy, sent);
    return true;
  }

  private startOwn(index: number, parse: (arena: Arena) => Iterable<Parsed>, held?: readonly Arena[]): void {
    this.ownPending++;
    const result = new OwnResult(
      (arena) => this.fragment.work(() => parse(arena), index, this.job.context.batchSize),
      held,
    );
    if (index > this.turn) result.setAside();
    this.pending.set(index, result);
  }

  /** Gives the next `count` pieces their numbers, and returns the first. */
  private number(count: number, accept: Accept, onEnd?: (index: number) => void): number {
    this.count += count;
    this.takers.push({ end: this.count, accept, onEnd });
    return this.count - count;
  }

  private ask({ thread }: Copy, request: Request | Used): void {
    thread.post({ fragment: this.id, request });
  }

  private receive(report: Report, thread: Thread): void {
    const copy = this.copies.find((one) => one.thread === thread);
    if (copy === undefined) return;
    if (report.kind === "ready") {
      copy.state = report.isAble ? "able" : "unable";
      return;
    }
    const { index, events, hasItems } = report;
    const known = this.pending.get(index);
    const result = known instanceof RemoteResult ? known : new RemoteResult(this.receiver);
    this.pending.set(index, result);
    result.add(events, () => hasItems && this.ask(copy, { kind: "used" }));
    copy.hasWorked = true;
    if (events.at(-1)?.kind === "end") copy.pieces.delete(index);
  }

  /** The items that are next in order, once the reports that have arrived are read. Only the event loop delivers those. */
  private async *caughtUp(): AsyncGenerator<unknown> {
    await setImmediate();
    yield* this.ready();
  }

  /** The items that are next in order, after waiting for a thread if nothing was at hand. */
  private async *more(): AsyncGenerator<unknown> {
    if (!(yield* this.ready())) await this.pool.news();
  }

  /** The items that are next in order and at hand. It returns whether there was any event. */
  private *ready(): Generator<unknown, boolean> {
    const { partial, steps } = this.fragment;
    for (let hasEvents = false; ; hasEvents = true) {
      const result = this.pending.get(this.turn);
      const event = result?.next();
      if (result === undefined || event === undefined) return hasEvents;
      const [taker] = this.takers;
      // The only items of a fragment that ends in a mergeable step are its state.
      if (event.kind === "item" && partial) partial.absorb(checkBatch(event.item));
      else if (event.kind === "item") yield Bypass.past(steps.length, event.item);
      else if (event.kind !== "end") this.onRows(this.fragment.take(event, taker.accept));
      else {
        taker.onEnd?.(this.turn);
        result.release();
        if (result instanceof OwnResult) this.ownPending--;
        this.pending.delete(this.turn);
        if (++this.turn === taker.end) this.takers.shift();
      }
    }
  }
}

/** Memory that came from a worker goes back to it soon, and so is copied if it has to travel on. */
function packOwn(batch: Batch, carrier?: Arena): PackedBatch {
  return packInPlace(batch, (view) => arenaOf(view) !== undefined, carrier);
}
