import { positionIn } from "../columns/arrays/positions.js";
import { rowRange, rowsWhere } from "../columns/arrays/rows.js";
import { type Batch, isIterable } from "../columns/batch/batch.js";
import { badOption, quoted, WeirError } from "../errors/weir-error.js";
import { trueRows } from "../expressions/binding/condition.js";
import { derive } from "../transforms/derive.js";
import { applyStage } from "./apply.js";
import type { Frame } from "./storage/frame.js";

/**
 * Chooses rows of a table: a 0-based position (negative from the end), a list of them, a boolean for each row, a
 * condition as for `filter`, or `null` for all.
 *
 * @example
 * table.view("temp_max > 30");
 * table.take([0, -1]);
 */
export type RowChoice<R> =
  number | Iterable<number> | Iterable<boolean | null> | string | ((row: R, index: number) => unknown) | null;

export function chosenRows(frame: Frame, choice: RowChoice<never>): Int32Array {
  const { length } = frame;
  if (choice === null) return rowRange(0, length);
  if (typeof choice === "function") return rowsWhere(length, (row) => Boolean(choice(frame.row(row) as never, row)));
  if (typeof choice === "string") return rowsMeeting(frame.batch, choice);
  const items: unknown[] = isIterable(choice) ? [...choice] : [choice];
  if (items.length === 0 || !items.every((item) => typeof item === "boolean" || item === null)) {
    return Int32Array.from(items, (item) => positionIn(length, item));
  }
  if (items.length === length) return rowsWhere(length, (row) => items[row] === true);
  throw badOption(`there are ${items.length} booleans for ${length} rows. Give one for each row.`);
}

function rowsMeeting(batch: Batch, condition: string): Int32Array {
  const [test] = applyStage(derive({ test: condition }, { only: true }), batch).columns;
  if (test.type === "bool" || test.type === "null") return trueRows(test);
  throw new WeirError(
    "TYPE_MISMATCH",
    `${quoted(condition)} gives ${test.type} values, and so chooses no rows. Compare it with something.`,
  );
}
