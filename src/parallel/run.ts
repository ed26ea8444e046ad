import { setImmediate } from "node:timers/promises";
import type { Batch } from "../columns/batch.js";
import { checkOptions, wholeNumber } from "../columns/suggest.js";
import { WeirError } from "../errors.js";
import { Context, type Settings } from "../stream/context.js";
import { batchesOf, checkBatch, NOTHING, openOperator } from "../stream/execute.js";
import { MemoryBudget, parseSize, processBudget } from "../stream/memory.js";
import { type BatchInput, chain, type Operator } from "../stream/operator.js";
import { Sink } from "../stream/sink.js";
import { Stage } from "../stream/stage.js";
import type { Warning } from "../stream/warning.js";

export interface RunOptions {
  readonly threads?: number;
  readonly memory?: number | string;
  readonly scratch?: string;
  readonly batchSize?: number;
  readonly params?: Readonly<Record<string, unknown>>;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (warning: Warning) => void;
}

export interface Progress {
  readonly bytes: number;
  readonly totalBytes: number | undefined;
  readonly rows: number;
}

/** The end of a job that has a result, such as `collect()`. A job passes its context, so that it shares the settings. */
export type Consumer<Result> = (batches: AsyncIterable<Batch>) => Promise<Result>;

export async function run<Result = void>(
  stages: readonly [BatchInput, ...Stage[], Sink | Consumer<Result>],
  options: RunOptions = {},
): Promise<Result | undefined> {
  checkOptions("run", options, [
    "threads",
    "memory",
    "scratch",
    "batchSize",
    "params",
    "signal",
    "onProgress",
    "onWarning",
  ]);
  const [input, ...rest] = stages;
  const last = rest.at(-1);
  const progress: { bytes: number; totalBytes: number | undefined; rows: number } = {
    bytes: 0,
    totalBytes: undefined,
    rows: 0,
  };
  const settings: Settings = {
    ...options,
    budget: options.memory === undefined ? processBudget() : new MemoryBudget(parseSize(options.memory)),
    batchSize: options.batchSize === undefined ? undefined : wholeNumber("batchSize", options.batchSize, 1),
    onRead: (bytes) => {
      progress.bytes += bytes;
    },
  };
  const context = new Context(settings);
  try {
    let operator: Operator = { push: (batch) => [batch] };
    for (const stage of rest) {
      if (stage instanceof Stage) operator = chain(operator, await openOperator(stage.plan, context.child()));
    }
    async function* batches(): AsyncGenerator<Batch> {
      let isEmpty = true;
      for await (const batch of batchesOf(input, context)) {
        options.signal?.throwIfAborted();
        isEmpty = false;
        progress.rows += batch.length;
        options.onProgress?.({ ...progress });
        yield* operator.push(checkBatch(batch));
        if (operator.done) break;
      }
      if (isEmpty) yield* operator.push(NOTHING);
      context.end();
      await setImmediate();
      yield* operator.finish?.() ?? [];
    }
    if (typeof last === "function") return await last(batches());
    if (!(last instanceof Sink))
      throw new WeirError("BAD_OPTION", "a job must end in a sink or a function such as collect().");
    const format = await openOperator(last.plan.format, context);
    const output = await last.plan.open(context);
    for await (const batch of batches()) for (const bytes of format.push(batch)) await output.write(bytes);
    for (const bytes of format.finish?.() ?? []) await output.write(bytes);
    await output.commit();
    return undefined;
  } finally {
    context.close();
  }
}
