import { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { Batch } from "../../columns/batch/batch.js";
import type { Warning } from "../../errors/warning.js";
import { Context } from "../context/context.js";
import type { Operator, Output, Results, SinkPlan } from "../operator.js";
import { checkBatch, openOperator, SCHEMALESS } from "./execute.js";
import { feed } from "./feed.js";
import { Links } from "./links.js";

type Bytes = Results<Uint8Array>;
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
  private opened: { operator: Operator<Uint8Array>; output: Output } | undefined;
  /** @internal */
  private readonly links: Links;

  /** @internal */
  constructor(plan: SinkPlan) {
    super({ objectMode: true, highWaterMark: 1 });
    this.plan = plan;
    this.links = new Links(this, plan.format.verb.replace("format", "write"));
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
    this.send((operator) => operator.push(checkBatch(chunk))).then(() => callback(), callback);
  }

  /** @internal */
  override _final(callback: Callback): void {
    const finish = async () => {
      if (this.opened === undefined) await this.send((operator) => operator.push(SCHEMALESS));
      await this.send((operator) => operator.finish?.() ?? []);
      await this.send((operator) => operator.complete?.() ?? []);
      if (!this.destroyed) await this.opened?.output.commit();
    };
    finish().then(() => callback(), callback);
  }

  /** @internal */
  override _destroy(error: Error | null, callback: Callback): void {
    this.context.close();
    callback(this.links.close(error));
  }

  /** @internal */
  private async send(produce: (operator: Operator<Uint8Array>) => Bytes | Promise<Bytes>): Promise<void> {
    const { plan, context } = this;
    this.opened ??= { operator: await openOperator(plan.format, context), output: await plan.open(context) };
    const { operator, output } = this.opened;
    for await (const bytes of await produce(operator)) {
      if (this.destroyed) return;
      await output.write(bytes);
    }
  }
}
