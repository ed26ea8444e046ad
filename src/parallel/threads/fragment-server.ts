import { setImmediate } from "node:timers/promises";
import { withoutUnusedFields } from "../../columns/batch/concat-batches.js";
import { arenasIn, packInPlace, Receiver } from "../../columns/batch/in-place.js";
import { Arena } from "../../kernels/arena.js";
import { isInHeap } from "../../kernels/heap.js";
import { Context } from "../../stream/context/context.js";
import { MemoryBudget } from "../../stream/context/memory.js";
import { copySteps, FragmentCopy } from "../fragments/copy.js";
import { Fragment, type WorkerEvent } from "../fragments/fragment.js";
import { bytesOf, type SentEvent, sendable, withBytesIn } from "../fragments/messages.js";
import type { Report, Request, Setup } from "./protocol.js";

/** The items of a piece are posted together, unless they pass this size. */
const REPORT_BYTES = 16 << 20;
/** The thread waits while this many reports with items lie unused, which bounds its memory. */
const MOST_UNUSED = 3;

/** Runs one fragment on a worker thread. It never blocks while it waits, as the thread may serve other fragments too. */
export class FragmentServer {
  private context: Context | undefined;
  private copy: FragmentCopy | undefined;
  private readonly receiver = new Receiver();
  private queue = Promise.resolve();
  /** For each report that is not used yet, the arenas that its items lie in. */
  private readonly unused: Arena[][] = [];
  private wake: (() => void) | undefined;

  constructor(private readonly post: (report: Report) => void) {}

  enqueue(request: Request): void {
    this.queue = this.queue.then(() => this.serve(request));
  }

  releaseOldest(): void {
    for (const arena of this.unused.shift() ?? []) arena.release();
    this.wake?.();
  }

  private async serve(request: Request): Promise<void> {
    if (request.kind === "open") return this.open(request);
    const { copy } = this;
    if (copy === undefined) return;
    if (request.kind === "drain") {
      await this.report(request.index, () => copy.fragment.drain());
      this.context?.close();
    } else if (request.kind === "ranges") {
      const reader = copy.readerFor(request.changes, request.ranges, request.cursor);
      for (let range = reader.take(); range !== undefined; range = reader.take()) {
        const [own, index] = [range, request.index + range];
        await this.report(index, (arena) => copy.workOn(() => reader.read(own, arena), index), true);
        await setImmediate();
      }
    } else
      await this.report(request.index, (arena) =>
        copy.work(request, arena, (batch) => this.receiver.unpack(batch, arena)),
      );
  }

  private async open({ plan, memory, scratch }: Setup): Promise<void> {
    this.context = new Context({ budget: new MemoryBudget(memory), scratch });
    const steps = await copySteps(plan, this.context).catch(() => undefined);
    const fragment = steps && new Fragment(steps);
    if (fragment?.canRunInParallel) this.copy = new FragmentCopy(fragment, plan.batchSize);
    this.post({ kind: "ready", isAble: this.copy !== undefined });
  }

  /**
   * Does one piece in an arena of its own, and returns once there is room for the next. Of a block that was read here, the
   * fields in use are picked out while it is still cached.
   */
  private async report(index: number, work: (arena: Arena) => Iterable<WorkerEvent>, isOfBlock = false): Promise<void> {
    const arena = new Arena("block");
    let [events, bytes, carrier]: [SentEvent[], number, Arena] = [[], 0, new Arena()];
    for (const event of work(arena)) {
      events.push(
        sendable(withBytesIn(carrier, event), (batch) =>
          packInPlace(isOfBlock ? withoutUnusedFields(batch) : batch, isInHeap),
        ),
      );
      bytes += bytesOf(event);
      if (bytes < REPORT_BYTES && event.kind !== "end" && event.kind !== "error") continue;
      const hasItems = events.some(({ kind }) => kind === "batch" || kind === "bytes");
      if (hasItems) this.unused.push(arenasIn(events).map((held) => held.retain()));
      this.post({ kind: "events", index, events, hasItems });
      carrier.release();
      [events, bytes, carrier] = [[], 0, new Arena()];
      if (event.kind === "end" || event.kind === "error") arena.release();
      while (this.unused.length >= MOST_UNUSED) {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
  }
}
