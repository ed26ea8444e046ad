import { Readable } from "node:stream";
import { type Batch, slices } from "../../columns/batch/batch.js";
import type { Warning } from "../../errors/warning.js";
import { asError, badOption } from "../../errors/weir-error.js";
import type { Loan } from "../blocks/borrowed-batches.js";
import { loansOf } from "../blocks/borrowed-batches.js";
import type { SourcePlan } from "../blocks/source-plan.js";
import { Context } from "../context/context.js";
import { Links } from "./links.js";
import { lent, ownedChunk } from "./loans.js";

/**
 * A `Readable` of batches. It opens its input when first read, and emits `warning` events.
 *
 * @example
 * for await (const batch of readCsv("flights.csv")) console.log(batch.length);
 */
export class Source extends Readable {
  /** @internal */
  readonly plan: SourcePlan;
  /** @internal */
  private readonly context = new Context({ onWarning: (warning: Warning) => this.emit("warning", warning) });
  /** @internal */
  private reader: AsyncIterator<Loan> | undefined;
  /** @internal */
  private stopped = false;
  /** @internal */
  private readonly links: Links;

  /** @internal */
  constructor(plan: SourcePlan) {
    super({ objectMode: true, highWaterMark: 1 });
    this.plan = plan;
    this.links = new Links(this, plan.verb);
  }

  // As in `Stage`, the first signature is for the types of `pipeline()`.
  override [Symbol.asyncIterator](): ReturnType<Readable[typeof Symbol.asyncIterator]>;
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Batch>;
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Batch> {
    return this.links.iterate(this);
  }

  /** @internal Node would take a source that has ended for an empty one. */
  override pipe<Target extends NodeJS.WritableStream>(target: Target, options?: { end?: boolean }): Target {
    this.links.checkUnused();
    return super.pipe(target, options);
  }

  /** @internal Whether nothing has read from the stream, so that a job can read its plan instead. */
  get isUntouched(): boolean {
    return this.reader === undefined && !this.destroyed;
  }

  /** @internal As the second input of a stage, it reads under that stage's context. */
  asSideInput(context: Context): AsyncIterable<Batch> {
    if (this.isUntouched) return this.batchesUnder(context);
    if (this.readableFlowing === null || this.destroyed) return this;
    const reason = `the right side is being read elsewhere, and a stream works only once. Call ${this.plan.verb}() again for each use.`;
    throw badOption(reason);
  }

  /** @internal */
  private async *batchesUnder(context: Context): AsyncGenerator<Batch> {
    for await (const { batch } of this.loansUnder(context)) yield batch;
  }

  /** @internal */
  private async *loansUnder(context: Context, mayBorrow?: () => boolean): AsyncGenerator<Loan> {
    for await (const { batch, arena } of loansOf(this.plan.read(context), mayBorrow)) {
      for (const slice of slices(batch, context.batchSize)) yield { batch: slice, arena };
    }
  }

  /** @internal A batch stays borrowed only on its way to one of weir's stages. Anyone else gets a copy. */
  override emit(event: string | symbol, ...args: unknown[]): boolean {
    return event === "data" && !this.links.feedsOneOwn
      ? super.emit(event, ownedChunk(args[0]))
      : super.emit(event, ...args);
  }

  /** @internal */
  override read(size?: number): ReturnType<Readable["read"]> {
    const batch = super.read(size);
    return this.links.feedsOneOwn ? batch : ownedChunk(batch);
  }

  /** @internal Ends the stream early and without an error, because a later stage has all that it needs. */
  stop(): void {
    if (this.stopped) return;
    this.stopped = true;
    try {
      this.context.end();
      this.push(null);
    } catch (error) {
      this.destroy(asError(error));
    }
  }

  /** @internal */
  override _read(): void {
    this.reader ??= this.loansUnder(this.context, () => this.links.feedsOneOwn);
    this.reader.next().then(
      ({ done, value }) => (done ? this.stop() : this.stopped || this.push(lent(value))),
      (error) => this.stopped || this.destroy(error),
    );
  }

  /** @internal */
  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    // The reader may be waiting on a silent pipe, so its end is not awaited: closing the context releases its files.
    this.reader?.return?.().catch(() => {});
    this.context.close();
    callback(this.links.close(error));
  }
}
