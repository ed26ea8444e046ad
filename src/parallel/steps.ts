import { Readable } from "node:stream";
import { Batch, slices } from "../columns/batch/batch.js";
import { WeirError } from "../errors/weir-error.js";
import { checkBatch, Driver } from "../stream/driver.js";
import { Source } from "../stream/node/source.js";
import type { Block } from "../stream/source-plan.js";
import { batchOf } from "../stream/source-plan.js";
import { Bypass } from "./bypass.js";
import type { Job } from "./job.js";
import { Lead, type Step } from "./lead.js";
import type { ThreadPool } from "./threads/thread-pool.js";

/** What comes out of some steps over an input. A source that proves large is spread over the job's threads. */
export function stepsOver(input: unknown, steps: readonly Step[], job: Job): AsyncIterable<unknown> {
  const items = steps.length > 0 || input instanceof Source ? read(input, steps, job) : iterate(input, job);
  return steps.reduce((before, step) => through(step, before, job), items);
}

async function* through(step: Step, input: AsyncIterable<unknown>, job: Job): AsyncGenerator<unknown> {
  const driver = new Driver(step.plan, step.operator);
  async function* attended(results: Iterable<unknown> | AsyncIterable<unknown>): AsyncGenerator<unknown> {
    for await (const result of results) {
      yield result;
      if (job.isOverdue) await job.makeWay();
    }
  }
  for await (const item of input) {
    if (item instanceof Bypass) {
      driver.bypass();
      yield Bypass.past(item.steps - 1, item.item);
    } else yield* attended(await driver.push(checkBatch(item)));
    if (driver.done) break;
  }
  if (!step.isReplaced) for (const results of driver.end()) yield* attended(await results);
}

/** The input for the steps. Where others do some of their work, the results come among it as `Bypass` items. */
async function* read(input: unknown, steps: readonly Step[], job: Job): AsyncGenerator<unknown> {
  const source = input instanceof Source && input.isUntouched ? input : undefined;
  const pool = poolOnDemand(job);
  const context = job.inputContext(source, (bytes) => {
    // The threads start up while the head of a large input is looked at.
    const mayUseThreads = job.threads > 1 && job.options.cluster === undefined && Lead.of(steps).steps.length > 0;
    if (bytes >= LARGE_INPUT && mayUseThreads) pool().catch(() => {});
  });
  const pieces = (source?.plan.read(context) ?? checked(iterate(input, job)))[Symbol.asyncIterator]();
  try {
    if (job.options.cluster === undefined) yield* onThreads(pieces, steps, pool, job);
    else yield* (await import("./cluster/submit.js")).onCluster(pieces, steps, job);
  } catch (error) {
    context.close();
    throw error;
  } finally {
    // The reader may be waiting on a silent pipe, so its end is not awaited.
    pieces.return?.().catch(() => {});
    if (!context.isClosed) context.end();
  }
}

/** Below this many bytes, a job is done before a thread would have started and warmed up. */
const LARGE_INPUT = 8 << 20;

async function* onThreads(
  pieces: AsyncIterator<Batch | Block>,
  steps: readonly Step[],
  pool: () => Promise<ThreadPool>,
  job: Job,
): AsyncGenerator<unknown> {
  let first: Batch | undefined;
  let bytes = 0;
  for (let count = 1, next = await pieces.next(); !next.done; count++, next = await pieces.next()) {
    // Batches are parsed already, and sending one costs about as much as most steps do.
    bytes += next.value instanceof Batch ? 0 : next.value.task.bytes.length;
    const batch = batchOf(next.value);
    first ??= batch.slice(0, 0);
    job.advance(batch.length);
    // Steps pull, so by the time that this returns, each that streams has had its first batch.
    yield* slices(batch, job.context.batchSize);
    const isLarge = job.isEager || (bytes > 0 && Math.max(bytes, job.totalBytes ?? 0) >= LARGE_INPUT);
    const lead = isLarge && job.threads > 1 ? Lead.of(steps) : undefined;
    if (lead === undefined || lead.steps.length === 0 || (lead.partial?.isWasteful && !job.isEager)) continue;
    const { Spread } = await import("./threads/spread.js");
    for await (const item of new Spread(await pool(), lead, first, batch, job).over(pieces, count)) {
      yield Bypass.past(lead.steps.length, item);
    }
    return;
  }
}

function poolOnDemand({ threads, context }: Job): () => Promise<ThreadPool> {
  let started: Promise<ThreadPool> | undefined;
  const start = async () => {
    const pool = new (await import("./threads/thread-pool.js")).ThreadPool(threads - 1);
    context.onClose(() => pool.close());
    return pool;
  };
  return () => {
    started ??= start();
    return started;
  };
}

async function* checked(items: AsyncIterable<unknown>): AsyncGenerator<Batch> {
  for await (const item of items) yield checkBatch(item);
}

async function* iterate(input: unknown, job: Job): AsyncGenerator<unknown> {
  if (input instanceof Readable) job.context.onClose(() => input.destroy());
  for await (const item of itemsOf(input)) {
    job.throwIfOver();
    yield item;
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
