import { rowRange, tidyValidity, type Validity } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NarrowVector } from "../../columns/vectors/narrow-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";

/** A batch in pieces that share its memory, so that a column costs nothing until a stage reads it. One piece at least. */
export function* windows(batch: Batch, size: number): Iterable<Batch> {
  if (batch.length <= size) yield batch;
  else {
    for (let start = 0; start < batch.length; start += size) {
      const end = Math.min(start + size, batch.length);
      yield batch.withColumns(
        batch.columns.map((column) => windowOf(column, start, end)),
        end - start,
      );
    }
  }
}

function windowOf(column: Column, start: number, end: number): Column {
  const mask = (valid: Validity) => valid && tidyValidity(valid.subarray(start, end));
  if (column instanceof CodedColumn) return column.withCodes(column.codes.subarray(start, end));
  if (column instanceof NarrowVector) {
    return new NarrowVector(column.type, column.values.subarray(start, end), mask(column.valid));
  }
  if (column instanceof StringVector) {
    const { bytes, starts, ends, valid } = column;
    return new StringVector(bytes, starts.subarray(start, end), ends.subarray(start, end), mask(valid));
  }
  if (!(column instanceof NumberVector)) return column.take(rowRange(start, end));
  const { dataType, values, valid, residual } = column;
  return new NumberVector(dataType, values.subarray(start, end), mask(valid), residual?.subarray(start, end));
}
