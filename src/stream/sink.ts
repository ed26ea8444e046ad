import { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { Batch } from "../columns/batch.js";
import { Context } from "./context.js";
import { checkBatch, NOTHING, openOperator } from "./execute.js";
import { feed } from "./feed.js";
import { Links } from "./links.js";
import type { Operator, Plan, Results } from "./operator.js";
import type { Warning } from "./warning.js";

/** Where bytes go. Until `commit` has succeeded, closing the context that opened it must undo what can be undone. */
export interface Output {
  /** It may keep the bytes for a while, so they must not change afterwards. */
  write(bytes: Uint8Array): void | Promise<void>;
  commit(): void | Promise<void>;
}

/** A format and a place to put it. */
export interface SinkPlan {
  readonly format: Plan<Uint8Array>;
  /** Row-wise work that `format` does itself if need be, and that a job may do before it, on any thread. */
  readonly prepare?: Plan;
  /** Called after the format's operator is made, and before it gets a batch. */
  open(context: Context): Output | Promise<Output>;
}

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
      if (this.opened === undefined) await this.send((operator) => operator.push(NOTHING));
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
