import type { Batch } from "../columns/batch/batch.js";
import { type PackedBatch, pack } from "../columns/batch/pack.js";
import type { Context } from "../stream/context/context.js";
import type { Step } from "./lead.js";

/** All that another thread or machine needs to copy some steps. It is data: no code travels. */
export interface Blueprint {
  readonly steps: readonly StepBlueprint[];
  /** No rows, in the types of the job's first batch, so that a copy resolves its columns as the original did. */
  readonly primer: PackedBatch;
  /** The latest batch, for a step that is row-wise only once it has had a row. */
  readonly sample: PackedBatch;
  readonly batchSize: number;
  readonly params: Readonly<Record<string, unknown>>;
}

export interface StepBlueprint {
  readonly verb: string;
  readonly args: readonly unknown[];
  readonly side: { readonly table: PackedBatch } | undefined;
}

/** `first` is the first batch that the steps had, and `latest` the latest. */
export function blueprintOf(steps: readonly StepBlueprint[], first: Batch, latest: Batch, context: Context): Blueprint {
  const { batchSize, params } = context;
  return { steps, primer: pack(first.slice(0, 0)), sample: pack(latest), batchSize, params };
}

/** With `rows`, only that many rows of a second input are taken along. */
export function stepBlueprint({ plan: { verb, args }, operator }: Step, rows = Infinity): StepBlueprint {
  const side = operator.side?.share?.();
  return { verb, args, side: side && { table: pack(side.table.slice(0, rows)) } };
}
