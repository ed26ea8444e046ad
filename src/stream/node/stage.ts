import { Readable, Transform, type TransformCallback } from "node:stream";
import type { Batch } from "../../columns/batch/batch.js";
import type { Warning } from "../../errors/warning.js";
import { asError } from "../../errors/weir-error.js";
import { Context } from "../context/context.js";
import { checkBatch, Driver, ownedItem } from "../driver.js";
import type { Plan, Results } from "../operator.js";
import { feed } from "./feed.js";
import { Links } from "./links.js";
import { repay } from "./loans.js";
import { Source } from "./source.js";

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
  private readonly links: Links;
  /** @internal */
  private driver: Driver<Out> | undefined;
  /** @internal Resumes `give`, which waits because the reader is full. */
  private resumeGiving: (() => void) | undefined;
  /** @internal Whether the reader has asked for more since the latest push began. */
  private isWanted = false;
  /** @internal */
  private stopped = false;
  /** @internal */
  private finished = false;

  /** @internal A stage that outputs bytes is not in object mode on its readable side. */
  constructor(plan: Plan<Out>, gives: "batches" | "rows" | "bytes" = "batches") {
    super({
      writableObjectMode: true,
      writableHighWaterMark: 1,
      readableObjectMode: gives !== "bytes",
      readableHighWaterMark: { batches: 1, rows: 256, bytes: 1 << 16 }[gives],
    });
    this.plan = plan;
    this.links = new Links(this, plan.verb);
    const { side } = plan;
    if (side instanceof Readable && !(side instanceof Source)) {
      // A second input may fail before it is read. The error surfaces when it is.
      side.on("error", () => {});
      this.context.onClose(() => side.destroy());
    }
  }

  /** it-pipe's readable half: the stream itself. */
  get source(): this {
    return this;
  }

  /** it-pipe's writable half. A failure of `input` surfaces when the stage is read. */
  readonly sink = (input: AsyncIterable<Batch> | Iterable<Batch>): Promise<void> => {
    this.links.checkUnused();
    return feed(input, this, () => this.finished);
  };

  // Node's types refuse a stream of objects in the middle of a `pipeline()` unless it keeps its untyped signature too.
  override [Symbol.asyncIterator](): ReturnType<Transform[typeof Symbol.asyncIterator]>;
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Out>;
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Out> {
    return this.links.iterate(this);
  }

  /** @internal Gives no more results, because a later stage has all that it needs. */
  stop(): void {
    this.stopped = this.finished = true;
    this.links.stopInputs();
    this.wake();
  }

  /** @internal */
  override _transform(chunk: unknown, _encoding: string, callback: TransformCallback): void {
    // An input that cannot be stopped is drained, and must not starve timers and signals meanwhile.
    if (this.finished) setImmediate(() => this.release(callback));
    else
      this.accept(chunk)
        .finally(() => repay(chunk))
        .then(
          () => this.release(callback),
          (error) => callback(asError(error)),
        );
  }

  /** @internal */
  override _flush(callback: TransformCallback): void {
    this.finish().then(
      () => callback(),
      (error) => callback(asError(error)),
    );
  }

  /** @internal */
  override _read(size: number): void {
    this.wake();
    super._read(size);
  }

  /** @internal */
  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.wake();
    this.context.close();
    callback(this.links.close(error));
  }

  /** @internal */
  private async accept(chunk: unknown): Promise<void> {
    if (this.finished) return;
    const batch = checkBatch(chunk);
    this.driver ??= await Driver.open(this.plan, this.context);
    if (this.isUnwanted) return;
    await this.give(await this.driver.push(batch));
    if (!this.driver.done || this.finished) return;
    this.links.stopInputs();
    await this.finish();
    this.push(null);
  }

  /** @internal */
  private async finish(): Promise<void> {
    if (this.finished) return;
    this.finished = true;
    this.driver ??= await Driver.open(this.plan, this.context);
    if (this.isUnwanted) return;
    for (const results of this.driver.end()) {
      await this.give(await results);
      if (this.isUnwanted) return;
    }
  }

  /** @internal Results are computed only as the reader makes room for them. */
  private async give(results: Results<Out>): Promise<void> {
    if (this.isUnwanted) return;
    if (Symbol.asyncIterator in results) {
      for await (const result of results) {
        await this.give([result]);
        if (this.isUnwanted) break;
      }
      return;
    }
    for (const result of results) {
      this.isWanted = false;
      if (!this.push(ownedItem(result)) && !this.isWanted && !this.isUnwanted) {
        await new Promise<void>((resolve) => {
          this.resumeGiving = resolve;
        });
      }
      if (this.isUnwanted) return;
    }
  }

  /** @internal */
  private wake(): void {
    this.isWanted = true;
    this.resumeGiving?.();
    this.resumeGiving = undefined;
  }

  /** @internal */
  private get isUnwanted(): boolean {
    return this.stopped || this.destroyed;
  }

  /** @internal Resumes the writer. `give` has applied the backpressure, so `Transform` must not apply it again. */
  private release(callback: TransformCallback): void {
    callback();
    super._read(0);
  }
}
