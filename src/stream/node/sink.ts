import { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { Batch } from "../../columns/batch/batch.js";
import type { Warning } from "../../errors/warning.js";
import { owned } from "../../kernels/arena.js";
import { Context } from "../context/context.js";
import { checkBatch, Driver } from "../driver.js";
import type { Output, Results, SinkPlan } from "../operator.js";
import { feed } from "./feed.js";
import { Links } from "./links.js";
import { repay } from "./loans.js";

type Callback = (error?: Error | null) => void;

/**
 * A `Writable` that takes batches. It has it-pipe's `sink` too, and emits `warning` events.
 *
 * @example
 * await pipeline(readCsv("in.csv"), writeArrow("out.arrow"));
 */
export class Sink extends Writable {
  /** @internal */
  readonly plan: SinkPlan;
  /** @internal */
  private readonly context = new Context({ onWarning: (warning: Warning) => this.emit("warning", warning) });
  /** @internal */
  private opened: { driver: Driver<Uint8Array>; output: Output } | undefined;
  /** @internal */
  private readonly links: Links;

  /** @internal */
  constructor(plan: SinkPlan) {
    super({ objectMode: true, highWaterMark: 1 });
    this.plan = plan;
    this.links = new Links(this, plan.verb ?? plan.format.verb);
  }

  /** it-pipe knows a stream by its two halves. This one gives nothing, and ends when all is written. */
  get source(): AsyncIterable<never> {
    const next = async () => ({ done: true as const, value: await finished(this) });
    return { [Symbol.asyncIterator]: () => ({ next }) };
  }

  /** it-pipe's writable half. It resolves once all is written. */
  readonly sink = async (input: AsyncIterable<Batch> | Iterable<Batch>): Promise<void> => {
    this.links.checkUnused();
    await Promise.all([finished(this), feed(input, this, () => false)]);
  };

  /** @internal */
  override _write(chunk: unknown, _encoding: string, callback: Callback): void {
    const write = async () => {
      const { driver, output } = await this.open();
      await this.send(await driver.push(checkBatch(chunk)), output);
      repay(chunk);
    };
    write().then(() => callback(), callback);
  }

  /** @internal */
  override _final(callback: Callback): void {
    const finish = async () => {
      const { driver, output } = await this.open();
      for (const results of driver.end()) await this.send(await results, output);
      if (!this.destroyed) await output.commit();
    };
    finish().then(() => callback(), callback);
  }

  /** @internal */
  override _destroy(error: Error | null, callback: Callback): void {
    this.context.close();
    callback(this.links.close(error));
  }

  /** @internal */
  private async open() {
    const { plan, context } = this;
    this.opened ??= { driver: await Driver.open(plan.format, context), output: await plan.open(context) };
    return this.opened;
  }

  /** @internal */
  private async send(results: Results<Uint8Array>, output: Output): Promise<void> {
    for await (const bytes of results) {
      if (this.destroyed) return;
      await output.write(owned(bytes));
    }
  }
}
