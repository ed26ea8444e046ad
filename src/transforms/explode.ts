import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import type { Selector } from "../columns/batch/selector.js";
import { textBehind } from "../columns/text/text-column.js";
import { withoutMarkers } from "../columns/unify/mix.js";
import { asText } from "../columns/unify/unify.js";
import type { Column } from "../columns/vectors/column.js";
import { ListVector } from "../columns/vectors/list-vector.js";
import { NumberVector } from "../columns/vectors/number-vector.js";
import { splitAt } from "../columns/vectors/split-text.js";
import { vectorOf } from "../columns/vectors/vector.js";
import { advise } from "../errors/advice.js";
import { badOption, quoted, WeirError } from "../errors/weir-error.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { checkCall } from "../verbs/check-call.js";
import { chooser } from "./chooser.js";
import { inspecting } from "./inspecting.js";

export interface ExplodeOptions {
  /** Cuts text into items at each occurrence of this. */
  readonly split?: string;
  /** Gives a row with a missing value for an empty list, which otherwise gives no row. */
  readonly keepEmpty?: boolean;
}

/**
 * Gives a row for each item of a list, repeating the other columns. Several columns are exploded side by side, and
 * their lists must be as long as each other. A missing list stays one row. It streams.
 *
 * @example
 * explode("tags", { split: ";" });
 */
export function explode(columns: Selector, options: ExplodeOptions = {}): Stage {
  const { split, keepEmpty = false } = checkCall("explode", columns, options);
  if (split !== undefined && (typeof split !== "string" || split === "")) {
    throw badOption('split must be some text to cut at, such as ";".');
  }
  function create(context: Context): Operator {
    const namesIn = chooser(columns, context);
    return {
      rowWise: true,
      push(batch) {
        const lists = new Map(namesIn(batch).map((name) => [name, listsOf(batch.column(name), name, split)]));
        return exploded(batch, lists, rowCounts(batch, lists, keepEmpty), context.batchSize);
      },
    };
  }
  return new Stage({
    verb: "explode",
    args: [columns, options],
    needs: (later) => union(later, namedIn(columns)),
    create: (context) => inspecting(columns, "rowWise", create, context),
  });
}

function listsOf(column: Column, name: string, split: string | undefined): ListVector {
  if (column.type === "list" || column.type === "null") {
    const vector = vectorOf(column);
    if (vector instanceof ListVector) return vector;
    return ListVector.fromOffsets(NumberVector.missing(0), new Int32Array(column.length + 1), vector.valid);
  }
  if (split !== undefined) return splitAt(asText(withoutMarkers(column)), Buffer.from(split));
  const reason = `cannot explode ${quoted(name)}: its type is ${column.type}, and a list is needed. To cut text into items, use ${advise("split")}.`;
  throw new WeirError("TYPE_MISMATCH", reason, { column: name });
}

/** How many rows each row becomes. */
function rowCounts(batch: Batch, lists: ReadonlyMap<string, ListVector>, keepEmpty: boolean): Int32Array {
  const counts = new Int32Array(batch.length).fill(-1);
  for (const [name, list] of lists) {
    for (let row = 0; row < counts.length; row++) {
      if (!list.has(row)) continue;
      const count = list.ends[row] - list.starts[row];
      if (counts[row] >= 0 && counts[row] !== count) {
        const text = textBehind(batch.column(name));
        const reason = `cannot explode ${quoted(name)} beside other columns: a row has ${count} of its items and ${counts[row]} of theirs. Explode one column at a time.`;
        throw new WeirError("BAD_VALUE", reason, { file: text?.format.file, line: text?.lineOf(row), column: name });
      }
      counts[row] = count;
    }
  }
  for (let row = 0; row < counts.length; row++) if (counts[row] < (keepEmpty ? 1 : 0)) counts[row] = 1;
  return counts;
}

function* exploded(
  batch: Batch,
  lists: ReadonlyMap<string, ListVector>,
  counts: Int32Array,
  batchSize: number,
): Iterable<Batch> {
  let left = 0;
  for (const count of counts) left += count;
  let [row, item] = [0, 0];
  do {
    const rows = new Int32Array(Math.min(left, batchSize));
    const items = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      for (; item === counts[row]; row++) item = 0;
      rows[i] = row;
      items[i] = item++;
    }
    left -= rows.length;
    const columns = batch.columns.map((column, index) => {
      const list = lists.get(batch.names[index]);
      return list === undefined ? column.take(rows) : itemsAt(list, rows, items);
    });
    yield batch.withColumns(columns, rows.length);
  } while (left > 0);
}

function itemsAt({ items, starts, ends }: ListVector, rows: Int32Array, places: Int32Array): Column {
  return items.take(rows.map((row, i) => (starts[row] === ends[row] ? -1 : starts[row] + places[i])));
}
