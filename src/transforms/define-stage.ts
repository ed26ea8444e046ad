import { Batch, isIterable } from "../columns/batch/batch.js";
import { batchFromRows } from "../columns/batch/from-rows.js";
import { SchemaWidener } from "../columns/batch/schema-widener.js";
import { badOption } from "../errors/weir-error.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator, Results } from "../stream/operator.js";
import { BatchStore } from "../stream/spill/batch-store.js";

/** What a stage of your own may give: nothing, a batch, a `Table`, or any number of those or of row objects. */
export type StageResult = Given | Promise<Given>;

// biome-ignore lint/suspicious/noConfusingVoidType: a function that only looks at its batch has no return statement
type Given = void | null | Batch | { batches(): Iterable<Batch> } | Iterable<object> | AsyncIterable<object>;

/** The behaviour of a stage of your own. Either method may be a generator, and may be async outside a `Table`. */
export interface StageSteps {
  /** Takes each batch in order: one at least, and perhaps with no rows. Types may widen, and never narrow. */
  push(batch: Batch): StageResult;
  /** Called once, after the last batch. */
  finish?(): StageResult;
  /** Once true, the input is stopped and `finish` is called. */
  readonly done?: boolean;
}

/** What the job lends to a stage of your own. */
export interface StageTools {
  /** Reports a warning through the job, once for each message. */
  warn(message: string): void;
  /** A place to keep batches, which spills past the memory budget and gives them back in their final types. */
  store(): { add(batch: Batch): void; batches(): Iterable<Batch> };
  /** Runs `cleanUp` when the stage ends, whether by success, failure or abort. */
  onClose(cleanUp: () => void): void;
}

/**
 * Makes a stage that has state. `setup` runs when the stage starts, and what it returns takes the batches.
 *
 * @example
 * const countRows = () =>
 *   defineStage(() => {
 *     let rows = 0;
 *     return { push: (batch) => void (rows += batch.length), finish: () => [{ rows }] };
 *   });
 */
export function defineStage(setup: StageSteps | ((tools: StageTools) => StageSteps)): Stage {
  return new Stage({
    verb: "defineStage",
    args: [() => setup],
    create(context) {
      const steps = typeof setup === "function" ? setup(toolsOf(context)) : setup;
      // `flush`, a Transform's name for `finish`, would be ignored, and its rows lost.
      const isMisnamed = steps?.finish === undefined && "flush" in Object(steps);
      if (typeof steps?.push === "function" && !isMisnamed) return new UserOperator(steps);
      throw badOption("defineStage needs a function that returns { push(batch), finish() }.");
    },
  });
}

function toolsOf(context: Context): StageTools {
  return {
    warn: (message) => context.warn({ code: "USER", message }),
    store: () => new BatchStore(context),
    onClose: (cleanUp) => context.onClose(cleanUp),
  };
}

class UserOperator implements Operator {
  private readonly types = new SchemaWidener();
  private hasGiven = false;
  /** Whether the driver can wait, in which case `complete` does the work of `finish`. */
  private canWait = false;

  constructor(private readonly steps: StageSteps) {}

  get done(): boolean | undefined {
    return this.steps.done;
  }

  push(batch: Batch): Iterable<Batch> {
    return this.given(this.steps.push(this.types.widen(batch)));
  }

  async pushAsync(batch: Batch): Promise<AsyncIterable<Batch>> {
    this.canWait = true;
    return this.awaited(await this.steps.push(this.types.widen(batch)));
  }

  *finish(): Iterable<Batch> {
    if (this.canWait) return;
    yield* this.given(this.steps.finish?.());
    yield* this.fallback();
  }

  async complete(): Promise<Results<Batch>> {
    return this.canWait ? this.awaitedLast(await this.steps.finish?.()) : [];
  }

  private async *awaitedLast(result: Given): AsyncIterable<Batch> {
    yield* this.awaited(result);
    yield* this.fallback();
  }

  /** A stage that gave nothing still passes on the columns of its input. */
  private fallback(): Batch[] {
    return this.hasGiven ? [] : [this.types.empty];
  }

  private async *awaited(result: Given): AsyncIterable<Batch> {
    for await (const part of partsOf(result)) yield* this.given(part);
  }

  private *given(result: unknown): Iterable<Batch> {
    for (const batch of batchesIn(result)) {
      this.hasGiven = true;
      yield batch;
    }
  }
}

/** Groups the items of an async generator into arrays, so that it runs no further ahead than it is read. */
async function* partsOf(result: Given): AsyncIterable<Given> {
  if (!result || typeof result !== "object" || !(Symbol.asyncIterator in result) || "batches" in result) {
    yield result;
    return;
  }
  const items: object[] = [];
  for await (const item of result) {
    if (items.push(item) === ROWS_IN_BATCH || batchesHeldBy(item)) yield items.splice(0);
  }
  yield items;
}

const ROWS_IN_BATCH = 4096;

function* batchesIn(result: unknown): Iterable<Batch> {
  if (result === undefined || result === null) return;
  let rows: unknown[] = [];
  for (const item of itemsOf(result)) {
    const batches = batchesHeldBy(item);
    if (batches === undefined && rows.push(item) < ROWS_IN_BATCH) continue;
    if (rows.length > 0) yield batchFromRows(rows);
    rows = [];
    yield* batches ?? [];
  }
  if (rows.length > 0) yield batchFromRows(rows);
}

function itemsOf(result: NonNullable<unknown>): Iterable<unknown> {
  if (batchesHeldBy(result)) return [result];
  if (isIterable(result)) return result;
  if (result instanceof Promise || Symbol.asyncIterator in Object(result)) {
    Promise.resolve(result).catch(() => {});
    throw badOption("a Table cannot wait for an async function. Use table.stream() and a pipeline.");
  }
  const reason = `a stage must return a batch, an array of batches or rows, or nothing, and returned a plain ${typeof result}. Batch.from() makes a batch of columns.`;
  throw badOption(reason);
}

function batchesHeldBy(item: unknown): Iterable<Batch> | undefined {
  if (item instanceof Batch) return [item];
  const isTable = typeof item === "object" && item !== null && "batches" in item;
  return isTable && typeof item.batches === "function" ? item.batches() : undefined;
}
