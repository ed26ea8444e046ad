import { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import { pruned } from "../../columns/batch/needed-columns.js";
import { PooledVector } from "../../columns/vectors/coded-column.js";
import { StringVector } from "../../columns/vectors/string-vector.js";

/** How one of several inputs is brought into line with the others. */
export interface Arrangement {
  /** The columns to give first, in this order. One that the input lacks is missing. */
  readonly names: readonly string[];
  /** Whether the input's other columns are dropped. */
  readonly dropOthers: boolean;
  readonly fileColumn: string | undefined;
  readonly file: string;
}

/** What is done to each batch of an input once it is parsed, on whichever thread that is. */
export interface Changes {
  readonly arrangement?: Arrangement;
  readonly needed?: readonly string[];
}

export function withChanges(batch: Batch, { arrangement, needed }: Changes): Batch {
  return pruned(arrangement ? arrange(batch, arrangement) : batch, needed ? new Set(needed) : "all");
}

function arrange(batch: Batch, { names, dropOthers, fileColumn, file }: Arrangement): Batch {
  const all = dropOthers ? names : [...new Set([...names, ...batch.names])];
  const fields = all.map((name) => (batch.has(name) ? batch.fields[batch.indexOf(name)] : { name }));
  const columns = all.map((name) => columnOrMissing(batch, name));
  if (fileColumn !== undefined) {
    fields.push({ name: fileColumn });
    columns.push(new PooledVector(new Uint8Array(batch.length).fill(1), StringVector.from([file])));
  }
  return new Batch(fields, columns, batch.length);
}
