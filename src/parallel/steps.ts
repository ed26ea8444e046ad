import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { Batch, slices } from "../columns/batch.js";
import { WeirError } from "../errors.js";
import type { Context } from "../stream/context.js";
import { driveAsync } from "../stream/execute.js";
import type { Operator, Plan } from "../stream/operator.js";
import { batchOf, Source } from "../stream/source.js";
import type { Job } from "./job.js";

/** A stage of a job, opened. */
export interface Step {
  readonly plan: Plan<unknown>;
  readonly operator: Operator<unknown>;
  readonly context: Context;
}

/** What comes out of some steps over an input. */
export function stepsOver(input: unknown, steps: readonly Step[], job: Job): AsyncIterable<unknown> {
  const isPlan = input instanceof Source && input.isUntouched;
  return through(isPlan ? read(input, job) : iterate(input, job), steps, job);
}

export function through(input: AsyncIterable<unknown>, steps: readonly Step[], job: Job): AsyncIterable<unknown> {
  return steps.reduce((items, { operator }) => attended(driveAsync(operator, items), job), input);
}

async function* read(source: Source, job: Job): AsyncGenerator<Batch> {
  const context = job.inputContext(source);
  try {
    for await (const piece of source.plan.read(context)) {
      const batch = batchOf(piece);
      job.advance(batch.length);
      yield* slices(batch, context.batchSize);
    }
  } catch (error) {
    context.close();
    throw error;
  } finally {
    if (!context.isClosed) context.end();
  }
}

async function* iterate(input: unknown, job: Job): AsyncGenerator<unknown> {
  if (input instanceof Readable && input !== process.stdin) job.context.onClose(() => input.destroy());
  for await (const item of itemsOf(input)) {
    job.advance(item instanceof Batch ? item.length : 0);
    if (item instanceof Batch) yield* slices(item, job.context.batchSize);
    else yield item;
  }
}

function itemsOf(input: unknown): AsyncIterable<unknown> | Iterable<unknown> {
  if (input instanceof Batch) return [input];
  if (typeof input === "object" && input !== null) {
    if ("batches" in input && typeof input.batches === "function") return input.batches();
    if (isIterable(input)) return input;
  }
  throw new WeirError("BAD_OPTION", 'a job must start with a source, such as readCsv("in.csv"), or a stream.');
}

function isIterable(input: object): input is AsyncIterable<unknown> | Iterable<unknown> {
  return Symbol.asyncIterator in input || Symbol.iterator in input;
}

/** Operators never wait, so a long stretch of results has to make way for timers and signals, and heed an abort. */
async function* attended(items: AsyncIterable<unknown>, job: Job): AsyncGenerator<unknown> {
  let due = performance.now() + 20;
  for await (const item of items) {
    yield item;
    if (performance.now() < due) continue;
    await setImmediate();
    job.throwIfOver();
    due = performance.now() + 20;
  }
}
