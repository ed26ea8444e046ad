import { Duplex } from "node:stream";
import type { Batch } from "../../columns/batch/batch.js";
import { badOption } from "../../errors/weir-error.js";
import type { SourcePlan } from "../blocks/source-plan.js";
import { feed } from "./feed.js";
import { Links } from "./links.js";
import { Source } from "./source.js";

type Chunk = Uint8Array | string;

/**
 * A `Duplex` that takes bytes and gives batches. Like a `Stage` it has it-pipe's duplex shape, and emits `warning` events.
 *
 * @example
 * await pipeline(createReadStream("in.csv"), parseCsv(), writeJsonl("out.jsonl"));
 */
export class Parser extends Duplex {
  /** @internal Makes the plan that reads some bytes, so that a job can feed it directly. */
  readonly planFor: (bytes: AsyncIterable<Chunk>) => SourcePlan;
  /** @internal */
  private readonly batchSource: Source;
  /** @internal The chunk that waits to be parsed; `null` marks the end. Its writer is held back until then. */
  private written: { chunk: Chunk | null; callback: () => void } | undefined;
  /** @internal */
  private wake: (() => void) | undefined;
  /** @internal */
  private ended = false;
  /** @internal */
  private readonly links: Links;

  /** @internal */
  constructor(verb: string, planFor: (bytes: AsyncIterable<Chunk>) => SourcePlan) {
    super({ readableObjectMode: true, readableHighWaterMark: 1, decodeStrings: false });
    this.planFor = planFor;
    const plan = planFor(this.chunks());
    this.links = new Links(this, verb);
    this.batchSource = new Source(plan)
      .on("data", (batch) => this.ended || this.push(batch) || this.batchSource.pause())
      .on("end", () => this.stop())
      .on("warning", (warning) => this.emit("warning", warning))
      .on("error", (error) => this.destroy(error))
      .pause();
  }

  /** it-pipe's readable half: the stream itself. */
  get source(): this {
    return this;
  }

  /** it-pipe's writable half. */
  readonly sink = (input: AsyncIterable<Chunk> | Iterable<Chunk>): Promise<void> => {
    this.links.checkUnused();
    return feed(input, this, () => this.ended);
  };

  // As in `Stage`, the first signature is for the types of `pipeline()`.
  override [Symbol.asyncIterator](): ReturnType<Duplex[typeof Symbol.asyncIterator]>;
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Batch>;
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Batch> {
    return this.links.iterate(this);
  }

  /** @internal Ends the batches. Bytes that still come are dropped unparsed, as a foreign stream cannot be told to stop. */
  stop(): void {
    if (this.ended) return;
    this.ended = true;
    this.links.stopInputs();
    this.batchSource.stop();
    this.batchSource.resume();
    this.push(null);
    this.takeWritten()?.callback();
  }

  /** @internal Node would throw at the writer, where a `pipeline()` cannot catch it. */
  override write(chunk: unknown, ...rest: unknown[]): boolean {
    if (typeof chunk === "string" || ArrayBuffer.isView(chunk))
      return Reflect.apply(super.write, this, [chunk, ...rest]);
    const reason = "a parser takes bytes or text. Batches need no parser, and objects go through fromRows().";
    this.destroy(badOption(reason));
    return false;
  }

  /** @internal */
  override _read(): void {
    this.batchSource.resume();
  }

  /** @internal */
  override _write(chunk: Chunk | null, encoding: BufferEncoding, callback: () => void): void {
    if (this.ended) {
      setImmediate(callback);
      return;
    }
    // The writer may reuse its buffer once it is called back, so bytes are copied.
    const own =
      typeof chunk === "string"
        ? /^utf-?8$/i.test(encoding)
          ? chunk
          : Buffer.from(chunk, encoding)
        : chunk && Buffer.from(chunk);
    this.written = { chunk: own, callback };
    this.batchSource.read(0);
    this.wake?.();
  }

  /** @internal */
  override _final(callback: () => void): void {
    this._write(null, "utf8", callback);
  }

  /** @internal */
  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.batchSource.destroy();
    callback(this.links.close(error));
  }

  /** @internal */
  private takeWritten(): Parser["written"] {
    const { written } = this;
    this.written = undefined;
    return written;
  }

  /** @internal */
  private async *chunks(): AsyncGenerator<Chunk> {
    for (;;) {
      const written = this.takeWritten();
      written?.callback();
      if (written?.chunk === null) return;
      if (written) yield written.chunk;
      else {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
  }
}
