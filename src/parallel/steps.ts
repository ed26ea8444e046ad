import { Readable } from "node:stream";
import { Batch, slices } from "../columns/batch/batch.js";
import type { Needed } from "../columns/batch/needed-columns.js";
import { badOption } from "../errors/weir-error.js";
import { loansOfPiece, loansOfRest } from "../stream/blocks/borrowed-batches.js";
import type { Block } from "../stream/blocks/source-plan.js";
import type { Context } from "../stream/context/context.js";
import { checkBatch, Driver } from "../stream/driver.js";
import { Source } from "../stream/node/source.js";
import { Bypass } from "./fragments/bypass.js";
import { Fragment, type Step } from "./fragments/fragment.js";
import type { Job } from "./job.js";
import { poolOf, startedPoolOf } from "./pool-on-demand.js";
import type { Spread } from "./threads/spread.js";

interface InputPlan {
  readonly needs: Needed;
  /** Set for a second input, which is read under the context of its stage, and does not count as progress. */
  readonly sideOf?: Context;
}

/**
 * Runs steps over an input. Each item is borrowed until the next is asked for. A source that proves large is spread
 * over the job's threads. So are the steps after a serial one, such as the writing after a sort.
 */
export function stepsOver(input: unknown, steps: readonly Step[], job: Job, plan: InputPlan): AsyncIterable<unknown> {
  const items = steps.length > 0 || input instanceof Source ? read(input, steps, job, plan) : iterate(input, job);
  return steps.reduce((before, step, index) => {
    const startsFragment = index > 0 && job.threads > 1 && !steps[index - 1].operator.rowWise;
    return through(step, startsFragment ? spreadLater(before, steps.slice(index), job) : before, job);
  }, items);
}

async function* through(step: Step, input: AsyncIterable<unknown>, job: Job): AsyncGenerator<unknown> {
  const driver = new Driver(step.plan, step.operator);
  async function* yielding(results: Iterable<unknown> | AsyncIterable<unknown>): AsyncGenerator<unknown> {
    for await (const result of results) {
      yield result;
      if (job.isOverdue) await job.yieldToEvents();
    }
  }
  for await (const item of input) {
    if (item instanceof Bypass) {
      driver.bypass();
      yield Bypass.past(item.steps - 1, item.item);
    } else yield* yielding(await driver.push(checkBatch(item)));
    if (driver.done) break;
  }
  if (!step.isReplaced) for (const results of driver.end()) yield* yielding(await results);
}

/** The input for the steps. Results that workers have computed are mixed in as `Bypass` items. */
async function* read(
  input: unknown,
  steps: readonly Step[],
  job: Job,
  { needs, sideOf }: InputPlan,
): AsyncGenerator<unknown> {
  const source = input instanceof Source && input.isUntouched ? input : undefined;
  const parent = sideOf ?? job.inputContext(source);
  const meter = { size: 0, advance: (rows: number) => (sideOf ? job.throwIfOver() : job.advance(rows)) };
  const isLocal = job.options.cluster === undefined;
  const context = parent.child({
    ...parent.settings,
    needed: needs === "all" ? undefined : [...needs],
    onSize(bytes) {
      parent.settings.onSize?.(bytes);
      meter.size = bytes;
      // Start the threads while the head of a large input is examined, unless the job may well end within the head.
      const mayUseThreads = job.threads > 1 && isLocal && steps[0]?.operator.done === undefined;
      if (bytes >= LARGE_INPUT && mayUseThreads) poolOf(job).catch(() => {});
    },
  });
  const pieces = (source?.plan.read(context) ?? checked(iterate(input, job)))[Symbol.asyncIterator]();
  try {
    if (isLocal || sideOf) yield* spreadInput(pieces, steps, job, meter);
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

/** Parses pieces here until the input proves large, and from then on spreads them over the threads. */
async function* spreadInput(
  pieces: AsyncIterator<Batch | Block>,
  steps: readonly Step[],
  job: Job,
  meter: { readonly size: number; advance(rows: number): void },
): AsyncGenerator<unknown> {
  let first: Batch | undefined;
  let bytes = 0;
  for (let index = 1, next = await pieces.next(); !next.done; index++, next = await pieces.next()) {
    const piece = next.value;
    const rest = piece instanceof Batch ? undefined : piece.rest;
    // Batches are parsed already, and sending one costs about as much as most steps do.
    bytes += piece instanceof Batch ? 0 : piece.task.bytes.length;
    const isLarge = job.isEager || (bytes > 0 && Math.max(bytes, meter.size) >= LARGE_INPUT);
    let spread: Spread | undefined;
    for (const { batch } of loansOfPiece(piece, first !== undefined)) {
      first ??= batch.slice(0, 0);
      meter.advance(batch.length);
      // Steps pull, so once this yield returns, every streaming step has had its first batch.
      yield* slices(batch, job.context.batchSize);
      const fragment = Fragment.of(steps).forThreads;
      if (!isLarge || job.threads === 1 || (fragment.steps.length === 0 && rest === undefined)) continue;
      const { Spread } = await import("./threads/spread.js");
      spread = new Spread(await poolOf(job), fragment, { first, latest: batch, index }, job, meter.advance);
    }
    if (spread) return yield* spread.over(piece, pieces);
    if (piece instanceof Batch || rest === undefined) continue;
    for await (const { batch } of loansOfRest(piece, rest)) {
      meter.advance(batch.length);
      yield* slices(batch, job.context.batchSize);
    }
  }
}

/** A step that gives fewer rows than this is done before a thread would have copied the steps after it. */
const MANY_ROWS = 30_000;

/** Passes batches on until they prove many, and from then on spreads the steps that follow over the job's threads. */
async function* spreadLater(input: AsyncIterable<unknown>, steps: readonly Step[], job: Job): AsyncGenerator<unknown> {
  const items = input[Symbol.asyncIterator]();
  let isSpread = false;
  let rows = 0;
  try {
    for (let index = 1, next = await items.next(); !next.done; index++, next = await items.next()) {
      const batch = next.value;
      yield batch;
      const pool = startedPoolOf(job);
      if (pool === undefined || !(batch instanceof Batch) || job.options.cluster !== undefined) continue;
      rows += batch.length;
      const fragment = Fragment.of(steps).forThreads;
      if (fragment.steps.length === 0 || (rows < MANY_ROWS && !job.isEager)) continue;
      isSpread = true;
      const { Spread } = await import("./threads/spread.js");
      const rest = checked({ [Symbol.asyncIterator]: () => items });
      return yield* new Spread(await pool, fragment, { first: batch, latest: batch, index }, job).over(batch, rest);
    }
  } finally {
    // The input may be waiting on a silent pipe, so its end is not awaited if a piece was asked for ahead.
    const ended = items.return?.();
    if (isSpread) ended?.catch(() => {});
    else await ended;
  }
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
  throw badOption('a job must start with a source, such as readCsv("in.csv"), or a stream.');
}

function isIterable(input: object): input is AsyncIterable<unknown> | Iterable<unknown> {
  return Symbol.asyncIterator in input || Symbol.iterator in input;
}
