import { Batch, type Field, type PoolRule } from "../columns/batch/batch.js";
import { arenaOfBatch } from "../columns/batch/in-place.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import type { Selector } from "../columns/batch/selector.js";
import { mixColumns } from "../columns/unify/mix.js";
import { codesOf, PooledVector } from "../columns/vectors/coded-column.js";
import { NumberVector } from "../columns/vectors/number-vector.js";
import { StringVector } from "../columns/vectors/string-vector.js";
import { advise } from "../errors/advice.js";
import { quoted, WeirError } from "../errors/weir-error.js";
import { commitMixed } from "../expressions/core/late-types.js";
import type { Arena } from "../kernels/arena.js";
import { buffered } from "../stream/buffered.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { BY_POSITION, POSITION } from "../stream/spill/positions.js";
import { Sorter } from "../stream/spill/sorter.js";
import { checkCall } from "../verbs/check-call.js";
import { chooser } from "./chooser.js";
import { warningChooser } from "./inspecting.js";

export interface StackOptions {
  /** The columns to turn into rows. By default, all but `id` where that is given, and else the floats. */
  readonly columns?: Selector;
  /** The columns to repeat beside each value. By default, all the others. */
  readonly id?: Selector;
  /** The name of the column of names. The default is `variable`. */
  readonly key?: string;
  /** The name of the column of values. The default is `value`. */
  readonly value?: string;
  /** `row`, the default, streams. `column` gives all of one column before the next, and spills past the budget. */
  readonly order?: "row" | "column";
}

/**
 * Turns columns into rows: wide to long.
 *
 * @example
 * stack({ id: "date, city", columns: "/^temp/", key: "measure" });
 */
export function stack(options: StackOptions = {}): Stage {
  const { order } = checkCall("stack", options);
  return new Stage({
    verb: "stack",
    args: [options],
    // By default the columns are chosen by type, and the ids are all the others.
    needs: (later) =>
      options.columns === undefined ? "all" : union(later, namedIn(options.columns), namedIn(options.id)),
    create: (context) => (order === "row" ? new Stack(options, context) : columnByColumn(options, context)),
  });
}

const ALWAYS: PoolRule = { fraction: Infinity, limit: Infinity, anyType: false };

class Stack implements Operator {
  readonly rowWise = true;
  private readonly idsIn: ((batch: Batch) => readonly string[]) | undefined;
  private readonly measuresIn: (batch: Batch) => readonly string[];

  constructor(
    private readonly options: StackOptions,
    private readonly context: Context,
  ) {
    const { id, columns = id === undefined ? "@float" : /(?:)/ } = options;
    this.idsIn = id === undefined ? undefined : chooser(id, context);
    this.measuresIn = warningChooser("stack", columns, context);
  }

  *push(batch: Batch): Iterable<Batch> {
    for (const { rows } of this.stacked(batch)) yield rows;
  }

  /** Bounded batches of the result, each with the index of the column that every row came from. */
  *stacked(batch: Batch): Iterable<{ rows: Batch; measureOf: Int32Array }> {
    const { ids, measures } = this.divide(batch);
    const fields = this.fieldsAfter(ids);
    const names = StringVector.from(measures.names);
    const values = mixColumns(measures.columns);
    for (const [index, name] of measures.names.entries())
      commitMixed(name, measures.columns[index], values, this.context);
    for (const { rows, columns, cells } of cellsByRow(
      batch.length,
      names.length,
      this.context.batchSize,
      arenaOfBatch(batch),
    )) {
      const variable = new PooledVector(codesOf(columns, names.length), names);
      yield { rows: new Batch(fields, [...ids.take(rows).columns, variable, values.take(cells)]), measureOf: columns };
    }
  }

  private divide(batch: Batch): { ids: Batch; measures: Batch } {
    const idNames = this.idsIn?.(batch);
    const candidates = this.options.columns === undefined && idNames ? batch.omit(idNames) : batch;
    const measures = candidates.pick(this.measuresIn(candidates));
    if (measures.names.length === 0 && batch.length > 0) {
      const cause = this.options.columns === undefined && idNames === undefined ? "float column" : "column";
      const message = `stack found no ${cause} to stack, and gives no rows. Choose some with ${advise("columns")} or ${advise("id")}.`;
      this.context.warn({ code: "NOTHING_TO_STACK", message });
    }
    return { ids: idNames ? batch.pick(idNames) : batch.omit(measures.names), measures };
  }

  private fieldsAfter(ids: Batch): Field[] {
    const { key = "variable", value = "value" } = this.options;
    const clash = [key, value].find((name) => ids.has(name) || key === value);
    if (clash === undefined) return [...ids.fields, { name: key, pool: ALWAYS }, { name: value }];
    const reason = `two columns would be called ${quoted(clash)}. Choose another name with ${advise(clash === key ? "key" : "value")}.`;
    throw new WeirError("DUPLICATE_COLUMN", reason, { column: clash });
  }
}

/**
 * Walks the cells of a table row by row, `size` at a time and once at least. `cells` says where each lies when the
 * columns are laid end to end.
 */
export function* cellsByRow(
  height: number,
  width: number,
  size: number,
  arena?: Arena,
): Iterable<{ rows: Int32Array; columns: Int32Array; cells: Int32Array }> {
  for (let start = 0; start === 0 || start < height * width; start += size) {
    const length = Math.min(height * width - start, size);
    const ints = () => (arena?.takesResultOf(length) ? arena.array(Int32Array, length) : new Int32Array(length));
    const [rows, columns, cells] = [ints(), ints(), ints()];
    for (let i = 0; i < length; i++) {
      rows[i] = (start + i) / width;
      columns[i] = start + i - rows[i] * width;
      cells[i] = columns[i] * height + rows[i];
    }
    yield { rows, columns, cells };
  }
}

/** This order has to wait for the end anyway, so it stacks in the final types, and then sorts stably by column. */
function columnByColumn(options: StackOptions, context: Context): Operator {
  return buffered(context, function* (store) {
    const stacker = new Stack(options, context);
    const sorter = new Sorter(BY_POSITION, context);
    for (const batch of store.batches()) {
      for (const { rows, measureOf } of stacker.stacked(batch)) {
        sorter.add(rows.with(POSITION, new NumberVector("int", new Float64Array(measureOf))));
      }
    }
    store.clear();
    for (const batch of sorter.finish()) yield batch.omit([POSITION]);
  });
}
