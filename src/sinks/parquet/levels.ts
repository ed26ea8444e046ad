import { rowRange, type Validity } from "../../columns/arrays/rows.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";

/** A column as Parquet stores it: a pair of levels for each value, missing value and empty list. */
interface Shredded {
  /** The nesting depth of the lists around the values. */
  readonly depth: number;
  /** 0 starts a row, and k starts another item of the list at depth k. */
  readonly repetitions: Int32Array;
  /** How much of the path to a value is present: two levels for each list, and one for the value. */
  readonly definitions: Int32Array;
  /** The values that are not missing. */
  readonly values: Column;
}

/** Shreds a column into values and levels, one depth of lists at a time. */
export function shred(column: Column): Shredded {
  let slots: Slots = {
    rows: rowRange(0, column.length),
    repetitions: new Int32Array(column.length),
    definitions: new Int32Array(column.length),
  };
  let inner = column;
  let depth = 0;
  for (; inner instanceof ListVector; inner = inner.items) slots = expand(slots, inner, ++depth);
  const { rows, repetitions, definitions } = slots;
  const valid = validityOfLeaf(inner);
  const present = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0 || (valid !== null && valid[rows[i]] === 0)) continue;
    definitions[i]++;
    present[count++] = rows[i];
  }
  return {
    depth,
    repetitions,
    definitions,
    values: depth === 0 && count === inner.length ? inner : inner.take(present.subarray(0, count)),
  };
}

interface Slots {
  /** Each slot's row in the column at this depth, or -1 if a missing or empty list ended it further out. */
  readonly rows: Int32Array;
  readonly repetitions: Int32Array;
  readonly definitions: Int32Array;
}

/** Gives each item of a list a slot of its own. */
function expand(outer: Slots, lists: ListVector, depth: number): Slots {
  const { starts, ends } = lists;
  const sizeOf = (row: number) => (row < 0 ? 0 : ends[row] - starts[row]);
  const total = outer.rows.reduce((sum, row) => sum + Math.max(1, sizeOf(row)), 0);
  const rows = new Int32Array(total).fill(-1);
  const repetitions = new Int32Array(total).fill(depth);
  const definitions = new Int32Array(total).fill(depth * 2);
  for (let i = 0, slot = 0; i < outer.rows.length; i++) {
    const row = outer.rows[i];
    repetitions[slot] = outer.repetitions[i];
    if (sizeOf(row) === 0) definitions[slot++] = outer.definitions[i] + (row >= 0 && lists.has(row) ? 1 : 0);
    else for (let item = starts[row]; item < ends[row]; item++) rows[slot++] = item;
  }
  return { rows, repetitions, definitions };
}

function validityOfLeaf(column: Column): Validity {
  if (!(column instanceof CodedColumn)) return vectorOf(column).valid;
  return column.codes.includes(0) ? Uint8Array.from(column.codes, (code) => Math.min(code, 1)) : null;
}
