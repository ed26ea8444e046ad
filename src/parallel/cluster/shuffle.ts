import { statSync } from "node:fs";
import { join } from "node:path";
import type { Batch } from "../../columns/batch/batch.js";
import { pack, unpack } from "../../columns/batch/pack.js";
import { SchemaWidener } from "../../columns/batch/schema-widener.js";
import type { Notice } from "../../stream/context/context.js";
import { checkBatch } from "../../stream/driver.js";
import type { Step } from "../fragments/fragment.js";
import { partitionInto, rowsOfPart } from "./hash-partition.js";
import type { Parts } from "./parts.js";
import { RecordFile, writeRecords } from "./record-file.js";
import type { Shuffle, Task } from "./task.js";

const BYTES_PER_BUCKET = 32 << 20;

/**
 * The result of a keyed step, from what the parts gave for it. Rows are partitioned only now that all parts are done, as
 * only the final types say whether `1.0` and `1` are one key.
 */
export async function* shuffled(step: Step, { summaries, cluster }: Parts): AsyncGenerator<Batch> {
  const { flows, folder, workers, job } = cluster;
  const partIndexes = [...summaries.keys()];
  const fileOf = (name: string) => new RecordFile(join(folder, name));
  const types = new SchemaWidener();
  const firsts: number[] = [];
  let rows = 0;
  for (const summary of summaries) {
    if (summary.types) types.add(unpack(summary.types));
    firsts.push(rows);
    rows += summary.rows;
  }
  function* allRows(): Iterable<Batch> {
    for (const index of partIndexes) yield* rowsOfPart(fileOf(`part-${index}`), types);
  }
  const hasTypes = summaries.some((summary) => summary.types);
  const partitioner = hasTypes ? step.operator.partitioner?.(types.empty) : undefined;
  if (partitioner === undefined) {
    // A group without keys has nothing to partition, and merges its few rows of state here.
    const { operator } = step;
    for (const batch of hasTypes ? allRows() : []) {
      if (operator.partial) operator.partial.absorb(batch);
      else for (const result of operator.push(batch)) yield checkBatch(result);
    }
    return;
  }

  const bytes = partIndexes.reduce((sum, index) => sum + statSync(join(folder, `part-${index}`)).size, 0);
  const buckets = partitioner.keysOf ? Math.max(workers, Math.ceil(bytes / BYTES_PER_BUCKET)) : summaries.length;
  const shuffle: Shuffle = { types: pack(types.empty), firsts, buckets };
  await writeRecords(join(folder, "shuffle"), (file) => file.add("shuffle", shuffle));
  const runAll = async (kind: Task["kind"], indexes: readonly number[]) => {
    for await (const [, failure] of flows.run(folder, kind, indexes)) if (failure) throw failure;
  };
  const { side } = partitioner;
  await Promise.all([
    partitioner.keysOf && runAll("shuffle", partIndexes),
    side &&
      writeRecords(join(folder, "side"), (file) =>
        partitionInto(file, side.partitioned(rows), side.keysOf, buckets, () => job.yieldToEvents()),
      ),
  ]);
  const bucketIndexes = [...Array(buckets).keys()];
  await runAll("partition", bucketIndexes);

  function* runs(): Iterable<Iterable<Batch>> {
    for (const file of bucketIndexes.map((index) => fileOf(`partition-${index}`))) {
      for (const notice of file.records<Notice>("notices")) step.context.replay(notice);
      for (const tag of file.tags) if (typeof tag === "number") yield file.batches(tag);
    }
  }
  step.isReplaced = true;
  for (const batch of partitioner.merge(runs(), allRows())) {
    yield batch;
    if (job.isOverdue) await job.yieldToEvents();
  }
}
