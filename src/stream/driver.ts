// An operator's life: it is made, takes its second input, takes one batch at least, and then finishes and completes.
// `Stage`, `Sink`, `Table` and `run` differ only in where the batches come from and where the results go.

import { Batch, isSchemaless } from "../columns/batch/batch.js";
import { ownedBatch } from "../columns/batch/concat-batches.js";
import { badOption } from "../errors/weir-error.js";
import { owned } from "../kernels/arena.js";
import type { Traits } from "../verbs/description.js";
import { traitsOf } from "../verbs/index.js";
import type { Context } from "./context/context.js";
import type { BatchInput, Operator, Plan, Results } from "./operator.js";
import { mayBorrow } from "./operator.js";

/** Results that may have to be awaited before they are read. */
type Pending<Out> = Results<Out> | Promise<Results<Out>>;

/** Takes an open operator through its input. Results are lazy: read those of one call before making the next. */
export class Driver<Out> {
  private readonly schemaless: Traits["schemaless"];
  private hasInput = false;
  /** Whether any of the input has reached the operator. */
  private isStarted = false;

  constructor(
    plan: Plan<Out>,
    private readonly operator: Operator<Out>,
  ) {
    this.schemaless = traitsOf(plan).schemaless;
  }

  static async open<Out>(plan: Plan<Out>, context: Context): Promise<Driver<Out>> {
    return new Driver(plan, await openOperator(plan, context));
  }

  /** Whether further input would change nothing. */
  get done(): boolean {
    return this.operator.done === true;
  }

  push(batch: Batch): Pending<Out> {
    const { operator } = this;
    return this.withheld(batch) ?? operator.pushAsync?.(ownedBatch(batch)) ?? operator.push(lentTo(operator, batch));
  }

  /** `push` for a caller that cannot await. */
  pushSync(batch: Batch): Iterable<Out> {
    return this.withheld(batch) ?? this.operator.push(lentTo(this.operator, batch));
  }

  /** Records that a worker's copy of the operator has taken some of the input. */
  bypass(): void {
    this.hasInput = this.isStarted = true;
  }

  /** The final results, phase by phase. A caller that wants no more can stop between phases. */
  *end(): Iterable<Pending<Out>> {
    if (!this.hasInput) yield this.push(SCHEMALESS);
    yield this.finish();
    yield this.operator.complete?.() ?? [];
  }

  /** Pushes every batch and finishes, synchronously. `complete` is asynchronous, and so is not called. */
  *run(batches: Iterable<Batch>): Iterable<Out> {
    for (const batch of atLeastOne(batches)) {
      yield* this.pushSync(batch);
      if (this.done) break;
    }
    yield* this.finish();
  }

  /**
   * The results for a schemaless batch that skips the operator, or `undefined` if the operator should get the batch.
   */
  private withheld(batch: Batch): Out[] | undefined {
    this.hasInput = true;
    // Only verbs that output batches have the "passed" trait.
    if (this.schemaless && isSchemaless(batch)) return this.schemaless === "passed" ? [batch as Out] : [];
    this.isStarted = true;
    return undefined;
  }

  private finish(): Iterable<Out> {
    return this.schemaless === "passed" && !this.isStarted ? [] : (this.operator.finish?.() ?? []);
  }
}

/**
 * The rule of borrowing. A batch in an arena is valid only until its block ends, and a result of an operator only until
 * the next is asked for. So an operator gets a copy unless it says that it needs none, and whatever leaves the job is
 * copied by `ownedItem`.
 */
function lentTo(operator: Operator<unknown>, batch: Batch): Batch {
  return mayBorrow(operator) ? batch : ownedBatch(batch);
}

/** A result that is not borrowed from an arena, and so stays valid. */
export function ownedItem<Item>(item: Item): Item;
export function ownedItem(item: unknown): unknown {
  return item instanceof Batch ? ownedBatch(item) : item instanceof Uint8Array ? owned(item) : item;
}

/** The batch that stands in for an input without any batch. */
export const SCHEMALESS = new Batch([], []);

function* atLeastOne(batches: Iterable<Batch>): Iterable<Batch> {
  let isEmpty = true;
  for (const batch of batches) {
    isEmpty = false;
    yield batch;
  }
  if (isEmpty) yield SCHEMALESS;
}

/** Makes a plan's operator, and feeds it the second input if it has one, or `side` in place of that. */
export async function openOperator<Out>(
  plan: Plan<Out>,
  context: Context,
  side?: AsyncIterable<unknown> | Iterable<unknown>,
): Promise<Operator<Out>> {
  const operator = await plan.create(context);
  if (plan.side === undefined || operator.side === undefined) return operator;
  let isEmpty = true;
  for await (const batch of side ?? batchesOf(plan.side, context)) {
    isEmpty = false;
    operator.side.push(checkBatch(batch));
  }
  if (isEmpty) operator.side.push(SCHEMALESS);
  context.end();
  operator.side.finish();
  return operator;
}

/** The synchronous `openOperator`, for a `Table` or for a verb that is built on another. */
export function createSync<Out>(plan: Plan<Out>, context: Context): Operator<Out> {
  const operator = plan.create(context);
  const side = plan.side !== undefined && "batches" in plan.side ? plan.side.batches() : plan.side;
  if (operator instanceof Promise || (side !== undefined && !(Symbol.iterator in side))) {
    throw badOption(`${plan.verb} cannot wait for a stream here. Collect it into a Table first.`);
  }
  for (const batch of atLeastOne(side ?? [])) operator.side?.push(batch);
  operator.side?.finish();
  return operator;
}

/** Runs a plan over batches in memory, and closes the context. */
export function runSync<Out>(plan: Plan<Out>, batches: Iterable<Batch>, context: Context): Out[] {
  try {
    return Array.from(new Driver(plan, createSync(plan, context)).run(batches), ownedItem);
  } finally {
    context.close();
  }
}

export function checkBatch(chunk: unknown): Batch {
  if (chunk instanceof Batch) return chunk;
  const isBytes = typeof chunk === "string" || chunk instanceof Uint8Array;
  const advice = isBytes
    ? "bytes. Put parseCsv() or another parser before it"
    : "something else. Use fromRows() for objects, and table.stream() for a Table";
  throw badOption(`this stage takes batches, and was given ${advice}.`);
}

/** An input that can read under the context of the job that it joins, as a `Source` does. */
interface JoinsJob {
  asSideInput(context: Context): AsyncIterable<Batch>;
}

function batchesOf(input: BatchInput | JoinsJob, context: Context): AsyncIterable<Batch> | Iterable<Batch> {
  if ("asSideInput" in input) return input.asSideInput(context);
  if ("batches" in input) return input.batches();
  if (Symbol.asyncIterator in input || Symbol.iterator in input) return input;
  throw badOption("the right side must be a path, a stream of batches or a Table. Await it if it is a promise.");
}
