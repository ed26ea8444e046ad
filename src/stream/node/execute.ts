import { Batch } from "../../columns/batch/batch.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Context } from "../context/context.js";
import { type BatchInput, drive, type Operator, type Plan, type Results } from "../operator.js";
import { Source } from "./source.js";

/** Makes a plan's operator, and feeds it the second input if it has one. */
export async function openOperator<Out>(plan: Plan<Out>, context: Context): Promise<Operator<Out>> {
  const operator = await plan.create(context);
  if (plan.side === undefined || operator.side === undefined) return operator;
  let isEmpty = true;
  for await (const batch of batchesOf(plan.side, context)) {
    isEmpty = false;
    operator.side.push(checkBatch(batch));
  }
  if (isEmpty) operator.side.push(SCHEMALESS);
  context.end();
  operator.side.finish();
  return operator;
}

export function pushed<Out>(operator: Operator<Out>, batch: Batch): Iterable<Out> | Promise<Results<Out>> {
  return operator.pushAsync ? operator.pushAsync(batch) : operator.push(batch);
}

/** Runs a plan over batches in memory, at once. Its second input must be in memory too. */
export function runSync<Out>(plan: Plan<Out>, batches: Iterable<Batch>, context: Context): Out[] {
  try {
    const operator = plan.create(context);
    const side = plan.side !== undefined && "batches" in plan.side ? plan.side.batches() : plan.side;
    if (operator instanceof Promise || (side !== undefined && !(Symbol.iterator in side))) {
      throw new WeirError("BAD_OPTION", `${plan.verb} cannot wait for a stream here. Collect it into a Table first.`);
    }
    for (const batch of side ?? []) operator.side?.push(batch);
    operator.side?.finish();
    return [...drive(operator, batches)];
  } finally {
    context.close();
  }
}

/** Makes the operator of a plan that has nothing to wait for, so that one verb can be built on another. */
export function createSync<Out>(plan: Plan<Out>, context: Context): Operator<Out> {
  const operator = plan.create(context);
  if (operator instanceof Promise) throw new Error(`${plan.verb} cannot be made without waiting`);
  return operator;
}

/** What an operator gets when its input ends without a batch. */
export const SCHEMALESS = new Batch([], []);

export function checkBatch(chunk: unknown): Batch {
  if (chunk instanceof Batch) return chunk;
  const isBytes = typeof chunk === "string" || chunk instanceof Uint8Array;
  const advice = isBytes
    ? "bytes. Put parseCsv() or another parser before it"
    : "something else. Use fromRows() for objects, and table.stream() for a Table";
  throw new WeirError("BAD_OPTION", `this stage takes batches, and was given ${advice}.`);
}

/** The batches of any input. A weir source reads under the given context, so that it joins the job. */
export function batchesOf(input: BatchInput, context: Context): AsyncIterable<Batch> | Iterable<Batch> {
  if (input instanceof Source && input.isUntouched) return input.batchesUnder(context);
  if (input instanceof Source && input.readableFlowing !== null && !input.destroyed) {
    throw new WeirError(
      "BAD_OPTION",
      `the right side is being read elsewhere, and a stream works only once. Call ${input.plan.verb}() again for each use.`,
    );
  }
  if ("batches" in input) return input.batches();
  if (Symbol.asyncIterator in input || Symbol.iterator in input) return input;
  throw new WeirError(
    "BAD_OPTION",
    "the right side must be a path, a stream of batches or a Table. Await it if it is a promise.",
  );
}
