import type { Batch } from "../../columns/batch/batch.js";
import { type PackedBatch, pack } from "../../columns/batch/pack.js";
import type { Context } from "../../stream/context/context.js";
import type { SharedSide } from "../../stream/operator.js";
import type { Step } from "./fragment.js";

/** All that another thread or machine needs to copy some steps. It is data: no code travels. */
export interface SerializedPlan {
  readonly steps: readonly SerializedStep[];
  /** No rows, in the types of the job's first batch, so that a copy resolves its columns as the original did. */
  readonly primer: PackedBatch;
  /** The latest batch, for a step that is row-wise only once it has had a row. */
  readonly sample: PackedBatch;
  readonly batchSize: number;
  readonly params: Readonly<Record<string, unknown>>;
}

export interface SerializedStep {
  readonly verb: string;
  readonly args: readonly unknown[];
  readonly side: (Omit<SharedSide, "table"> & { readonly table: PackedBatch }) | undefined;
}

/** `first` is the first batch that the steps had, and `latest` the latest. */
export function serializePlan(
  steps: readonly SerializedStep[],
  first: Batch,
  latest: Batch,
  context: Context,
  packBatch = pack,
): SerializedPlan {
  const { batchSize, params } = context;
  return { steps, primer: packBatch(first.slice(0, 0)), sample: packBatch(latest), batchSize, params };
}

/** `packTable` packs what is sent of a second input. Its indexes can go too only if it is shared in place. */
export function serializeStep(
  { plan: { verb, args }, operator }: Step,
  packTable: (table: Batch) => PackedBatch,
  withIndexes = false,
): SerializedStep {
  const side = operator.side?.share?.();
  return {
    verb,
    args,
    side: side && { table: packTable(side.table), indexes: withIndexes ? side.indexes : undefined },
  };
}
