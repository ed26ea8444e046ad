import { Transform, type TransformCallback } from "node:stream";
import type { Batch } from "../columns/batch.js";
import { asError } from "../errors.js";
import { Context } from "./context.js";
import { checkBatch, NOTHING, openOperator } from "./execute.js";
import { feed, Upstream } from "./feed.js";
import type { Operator, Plan } from "./operator.js";
import type { Warning } from "./warning.js";

/**
 * A `Transform` that takes batches. It also has it-pipe's duplex shape, so the one object works in `.pipe()`,
 * `stream.pipeline()` and it-pipe's `pipe()`. It emits `warning` events.
 *
 * @example
 * await pipeline(readCsv("in.csv"), filter("n > 0"), writeCsv("out.csv"));
 */
export class Stage<Out = Batch> extends Transform {
  /** @internal */
  readonly plan: Plan<Out>;
  /** @internal */
  private readonly context = new Context({ onWarning: (warning: Warning) => this.emit("warning", warning) });
  /** @internal */
  private readonly upstream = new Upstream(this);
  /** @internal */
  private operator: Operator<Out> | undefined;
  /** @internal Results that are not all pushed yet, because the reader is full. */
  private pending: { results: Iterator<Out>; callback: TransformCallback } | undefined;
  /** @internal */
  private stopped = false;
  /** @internal */
  private finished = false;

  /** @internal A stage that gives bytes is not in object mode on its readable side. */
  constructor(plan: Plan<Out>, gives: "batches" | "rows" | "bytes" = "batches") {
    super({
      writableObjectMode: true,
      writableHighWaterMark: 1,
      readableObjectMode: gives !== "bytes",
      readableHighWaterMark: { batches: 1, rows: 256, bytes: 1 << 16 }[gives],
    });
    this.plan = plan;
  }

  /** it-pipe's readable half: the stream itself. */
  get source(): this {
    return this;
  }

  /** it-pipe's writable half. A failure of `input` surfaces when the stage is read. */
  readonly sink = (input: AsyncIterable<Batch> | Iterable<Batch>): Promise<void> =>
    feed(input, this, () => this.finished);

  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Out> {
    return super[Symbol.asyncIterator]();
  }

  /** @internal Gives no more results, because a later stage has all that it needs. */
  stop(): void {
    this.stopped = this.finished = true;
    this.upstream.stop();
    this.pump();
  }

  /** @internal */
  override _transform(chunk: unknown, _encoding: string, callback: TransformCallback): void {
    if (this.finished) callback();
    else this.give((operator) => this.results(operator, checkBatch(chunk)), callback);
  }

  /** @internal */
  override _flush(callback: TransformCallback): void {
    const first = this.operator === undefined ? NOTHING : undefined;
    if (this.finished) callback();
    else this.give((operator) => this.results(operator, first, true), callback);
  }

  /** @internal */
  override _read(size: number): void {
    if (this.pending) this.pump();
    else super._read(size);
  }

  /** @internal */
  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.pending = undefined;
    this.context.close();
    callback(error);
  }

  /** @internal */
  private *results(operator: Operator<Out>, batch: Batch | undefined, isLast = false): Iterable<Out> {
    if (batch) yield* operator.push(batch);
    if (!isLast && !operator.done) return;
    this.finished = true;
    yield* operator.finish?.() ?? [];
    if (isLast) return;
    this.upstream.stop();
    this.push(null);
  }

  /** @internal */
  private give(produce: (operator: Operator<Out>) => Iterable<Out>, callback: TransformCallback): void {
    const start = (operator: Operator<Out>) => {
      this.operator = operator;
      if (this.destroyed) return;
      this.pending = { results: lazily(() => produce(operator)), callback };
      this.pump();
    };
    if (this.operator) start(this.operator);
    else openOperator(this.plan, this.context).then(start, callback);
  }

  /** @internal Pushes results until the reader is full. `pending` is put aside meanwhile, as a push may call `_read`. */
  private pump(): void {
    const { pending } = this;
    if (pending === undefined) return;
    this.pending = undefined;
    try {
      while (!this.stopped && !this.destroyed) {
        const next = pending.results.next();
        if (next.done) break;
        if (this.push(next.value) || this.stopped) continue;
        this.pending = pending;
        return;
      }
    } catch (error) {
      pending.callback(asError(error));
      return;
    }
    pending.callback();
    // Transform holds its writer back while results wait to be read, which after the end they never will be.
    if (this.finished) super._read(0);
  }
}

function* lazily<Item>(produce: () => Iterable<Item>): Generator<Item> {
  yield* produce();
}
