import { firstRows, rowRange, rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { isScanned } from "../../columns/batch/concat-batches.js";
import { IdCounter } from "../../columns/hash/hash-table.js";
import { ValueTable } from "../../columns/hash/value-table.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { allocateCodes, PooledVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Plan } from "../../stream/operator.js";

/**
 * Dictionary-encodes scanned text before it is stored. A column whose cells repeat becomes codes into its distinct
 * cells, so that only those are parsed, typed and counted from then on. The cells stay text, and can still widen.
 */
export function condense(batch: Batch): Batch {
  if (batch.length < LEAST_ROWS || !batch.columns.some(isScanned)) return batch;
  return batch.withColumns(batch.columns.map((column) => (isScanned(column) ? condensed(column) : column)));
}

/** `condense` as a step of its own, which lets a job's threads parse the input of a sink that holds it to the end. */
export const CONDENSE: Plan = {
  verb: "condense",
  args: [],
  create() {
    // Batches that are typed already would cost more to send to a thread than they cost to keep.
    let isText = false;
    return {
      push(batch) {
        isText ||= batch.columns.every((column) => column instanceof TextColumn) || batch.columns.some(isScanned);
        return [condense(batch)];
      },
      get rowWise() {
        return isText;
      },
    };
  },
};

const LEAST_ROWS = 512;
const SAMPLE = rowRange(0, LEAST_ROWS / 2);

function condensed(column: TextColumn): Column {
  const { cells } = column;
  const counter = new IdCounter();
  const table = new ValueTable(counter);
  table.ids(cells.take(SAMPLE), true);
  if (counter.size > SAMPLE.length * 0.8) return column.compact();
  const ids = table.ids(cells, true);
  const { size, missing } = counter;
  const firsts = firstRows(ids, 0, size);
  const pool = column.sample(rowsWhere(size, (id) => id !== missing).map((id) => firsts[id])).compact();
  const codes = allocateCodes(ids.length, pool.length);
  // Codes count from 1 and ids from 0, so the ids after the missing one are codes already.
  const shifted = missing < 0 ? size : missing;
  for (let row = 0; row < ids.length; row++)
    codes[row] = ids[row] < shifted ? ids[row] + 1 : ids[row] === missing ? 0 : ids[row];
  return new PooledVector(codes, pool);
}
