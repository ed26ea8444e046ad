import { rowsWhere } from "../columns/arrays/rows.js";
import { Batch } from "../columns/batch/batch.js";
import type { Selector } from "../columns/batch/selector.js";
import { numbersFor } from "../columns/text/type-errors.js";
import { concatColumns } from "../columns/unify/concat.js";
import { conform, widen } from "../columns/unify/widen.js";
import { CategoricalVector } from "../columns/vectors/coded-column.js";
import type { Column } from "../columns/vectors/column.js";
import { NumberVector } from "../columns/vectors/number-vector.js";
import { StringVector } from "../columns/vectors/string-vector.js";
import { vectorOf } from "../columns/vectors/vector.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { checkColumnsCall } from "../verbs/check-call.js";
import { chooser } from "./chooser.js";
import { groupOperator } from "./group-by/group-by.js";

/**
 * Gives `name`, `level` and `count` for each level of the chosen columns: all those of a categorical in their order, and
 * the sorted values of any other column. Missing is no level.
 *
 * @example
 * levels("species, island");
 */
export function levels(columns: Selector): Stage;
export function levels(columns: Selector, ...more: unknown[]): Stage {
  checkColumnsCall("levels", columns, more);
  return new Stage({ verb: "levels", args: [columns], create: (context) => countLevels(columns, context) });
}

const COUNT = "\ud800count";

function countLevels(selector: Selector, context: Context): Operator {
  const namesIn = chooser(selector, context);
  const counted = new Map<string, { groups: Operator; type: Column }>();
  return {
    *push(batch) {
      for (const name of namesIn(batch)) {
        const known = counted.get(name);
        const groups = known?.groups ?? groupOperator([name], { [COUNT]: "count()" }, { sort: true }, context);
        counted.set(name, { groups, type: widen(known?.type, batch.column(name)) });
        yield* groups.push(batch.pick([name]));
      }
    },
    *finish() {
      const common = concatColumns(Array.from(counted.values(), ({ type }) => vectorOf(type)));
      yield listing("", common, new NumberVector("int", new Float64Array(0)));
      for (const [name, { groups, type }] of counted) {
        const results = groups.finish?.() ?? [];
        const parts = type instanceof CategoricalVector ? [ofEveryLevel(results, type)] : ofValues(results);
        for (const [values, counts] of parts) yield listing(name, conform(vectorOf(values), common), counts);
      }
    },
  };
}

type Counts = readonly [values: Column, counts: Column];

function* ofValues(results: Iterable<Batch>): Iterable<Counts> {
  for (const { columns } of results) {
    const values = vectorOf(columns[0]);
    const rows = rowsWhere(values.length, (row) => values.has(row));
    yield [values.take(rows), columns[1].take(rows)];
  }
}

function ofEveryLevel(results: Iterable<Batch>, type: CategoricalVector): Counts {
  const byCode = new Float64Array(type.pool.length + 1);
  for (const { columns } of results) {
    const keys = conform(columns[0], type);
    const counts = numbersFor("count", COUNT, columns[1]).values;
    if (keys instanceof CategoricalVector)
      for (let row = 0; row < keys.length; row++) byCode[keys.codes[row]] = counts[row];
  }
  return [type.pool, new NumberVector("int", byCode.subarray(1))];
}

function listing(name: string, level: Column, count: Column): Batch {
  return Batch.from({ name: StringVector.from([name]).take(new Int32Array(level.length)), level, count });
}
