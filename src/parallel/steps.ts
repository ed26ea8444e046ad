import { Readable } from "node:stream";
import { Batch, slices } from "../columns/batch.js";
import { WeirError } from "../errors.js";
import { checkBatch, NOTHING, pushed } from "../stream/execute.js";
import type { Operator } from "../stream/operator.js";
import { type Block, batchOf, Source } from "../stream/source.js";
import type { Job } from "./job.js";
import { Lead, type Step } from "./lead.js";

/** What comes out of some steps over an input. A source that proves large is spread over the job's threads. */
export function stepsOver(input: unknown, steps: readonly Step[], job: Job): AsyncIterable<unknown> {
  const items = input instanceof Source && input.isUntouched ? read(input, steps, job) : iterate(input, job);
  return steps.reduce((before, { operator }) => through(operator, before, job), items);
}

/** A result of the next few steps, which copies of them made elsewhere, on its way past the originals. */
export class Bypass {
  constructor(
    readonly item: unknown,
    readonly steps: number,
  ) {}

  static past(steps: number, item: unknown): unknown {
    return steps === 0 ? item : new Bypass(item, steps);
  }
}

async function* through(operator: Operator<unknown>, input: AsyncIterable<unknown>, job: Job): AsyncGenerator<unknown> {
  async function* attended(results: Iterable<unknown>): AsyncGenerator<unknown> {
    for (const result of results) {
      yield result;
      if (job.isOverdue) await job.makeWay();
    }
  }
  let isEmpty = true;
  for await (const item of input) {
    isEmpty = false;
    if (item instanceof Bypass) yield Bypass.past(item.steps - 1, item.item);
    else yield* attended(await pushed(operator, checkBatch(item)));
    if (operator.done) break;
  }
  if (isEmpty) yield* attended(await pushed(operator, NOTHING));
  yield* attended(operator.finish?.() ?? []);
  yield* attended((await operator.complete?.()) ?? []);
}

/** Below this many bytes, a job is done before a thread would have started and warmed up. */
const LARGE_INPUT = 8 << 20;

async function* read(source: Source, steps: readonly Step[], job: Job): AsyncGenerator<unknown> {
  const context = job.inputContext(source);
  const pieces: AsyncIterator<Batch | Block> = source.plan.read(context)[Symbol.asyncIterator]();
  let primer: Batch | undefined;
  let bytes = 0;
  try {
    for (let count = 1, next = await pieces.next(); !next.done; count++, next = await pieces.next()) {
      bytes += next.value instanceof Batch ? next.value.byteLength : next.value.task.bytes.length;
      const batch = batchOf(next.value);
      primer ??= batch.slice(0, 0);
      job.advance(batch.length);
      // Steps pull, so by the time that this returns, each that streams has had its first batch.
      yield* slices(batch, context.batchSize);
      const isLarge = job.isEager || Math.max(bytes, job.totalBytes ?? 0) >= LARGE_INPUT;
      const lead = isLarge && job.threads > 1 ? Lead.of(steps) : undefined;
      if (lead === undefined || lead.steps.length === 0) continue;
      const { Spread } = await import("./threads/spread.js");
      const spread = new Spread(lead, { primer, sample: batch }, job);
      for await (const item of spread.over(pieces, count)) yield Bypass.past(lead.steps.length, item);
      break;
    }
  } catch (error) {
    context.close();
    throw error;
  } finally {
    // The reader may be waiting on a silent pipe, so its end is not awaited.
    pieces.return?.().catch(() => {});
    if (!context.isClosed) context.end();
  }
}

async function* iterate(input: unknown, job: Job): AsyncGenerator<unknown> {
  if (input instanceof Readable) job.context.onClose(() => input.destroy());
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
