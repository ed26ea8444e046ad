import { Batch, isSchemaless } from "../columns/batch/batch.js";
import { columnOrMissing, unitedFields } from "../columns/batch/concat-batches.js";
import { pooledOf } from "../columns/dictionary/editing/append.js";
import { concatColumns } from "../columns/unify/concat.js";
import type { Column } from "../columns/vectors/column.js";
import { checkOptions } from "../errors/options.js";
import { type Concat, checkConcat, concatNames } from "../sources/inputs/concat-names.js";

export interface ConcatOptions {
  /** Whether the tables must have the `same` names, or those in the same `order`, or give their `union` or `intersect`. */
  readonly concat?: Concat;
}

/** The rows of several tables. One with neither rows nor columns is left out when names are matched. */
export function endToEnd(batches: readonly Batch[], options: ConcatOptions): Batch {
  checkOptions("concat", options, ["concat"]);
  const rule = checkConcat(options.concat);
  const parts = batches.filter((batch) => !isSchemaless(batch));
  const names = new Set(parts.reduce((known, part) => concatNames(known, part.names, rule), parts[0]?.names ?? []));
  const fields = unitedFields(parts).filter(({ name }) => names.has(name));
  return new Batch(
    fields,
    fields.map(({ name }) => joined(parts.map((part) => columnOrMissing(part, name)))),
    parts.reduce((rows, part) => rows + part.length, 0),
  );
}

/** Columns that are all pooled stay so, whatever their pools. */
function joined(columns: readonly Column[]): Column {
  const all = concatColumns(columns);
  return all.type !== "null" && columns.every((column) => column.isPooled || column.type === "null")
    ? pooledOf(all)
    : all;
}
