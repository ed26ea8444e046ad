import type { Batch } from "../../columns/batch/batch.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";

/** A group ends with the row that reaches either limit. */
export interface GroupSize {
  readonly rows: number;
  readonly bytes: number;
}

/** Cuts batches of the same types into groups whose bounds depend on the values, and not on how they were batched. */
export function* regroup(batches: Iterable<Batch>, size: GroupSize): Iterable<Batch> {
  let parts: Batch[] = [];
  let rows = 0;
  let bytes = 0;
  for (const batch of batches) {
    const weights = new Float64Array(batch.length).fill(batch.columns.length * CELL_BYTES);
    for (const column of batch.columns) addContents(column, weights);
    for (let start = 0, end = 0; start < batch.length; start = end) {
      for (; end < batch.length && rows < size.rows && bytes < size.bytes; end++, rows++) bytes += weights[end];
      parts.push(batch.slice(start, end));
      if (rows < size.rows && bytes < size.bytes) continue;
      yield joined(parts, rows);
      [parts, rows, bytes] = [[], 0, 0];
    }
  }
  if (rows > 0) yield joined(parts, rows);
}

const CELL_BYTES = 8;

function joined(parts: readonly Batch[], rows: number): Batch {
  const [first] = parts;
  return first.withColumns(
    first.columns.map((_, index) => concatColumns(parts.map((part) => part.columns[index]))),
    rows,
  );
}

/** Adds the bytes of each row's text or items. */
function addContents(column: Column, weights: Float64Array): void {
  if (column.dataType.storage === "fixed") return;
  const vector = column instanceof CodedColumn ? undefined : vectorOf(column);
  if (vector instanceof StringVector) {
    const { starts, ends } = vector;
    for (let row = 0; row < weights.length; row++) weights[row] += ends[row] - starts[row];
  } else if (vector instanceof ListVector) {
    const { starts, ends, items } = vector;
    const itemWeights = new Float64Array(items.length).fill(CELL_BYTES);
    addContents(items.isPooled ? vectorOf(items) : items, itemWeights);
    for (let row = 0; row < weights.length; row++) {
      for (let item = starts[row]; item < ends[row]; item++) weights[row] += itemWeights[item];
    }
  }
}
