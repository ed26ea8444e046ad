import { rowsWhere } from "../columns/arrays/rows.js";
import type { AnyRow } from "../columns/batch/any-row.js";
import type { Batch } from "../columns/batch/batch.js";
import { columnOrMissing } from "../columns/batch/concat-batches.js";
import { batchFromRows } from "../columns/batch/from-rows.js";
import type { Needed } from "../columns/batch/needed-columns.js";
import { NONE, union } from "../columns/batch/needed-columns.js";
import type { Column } from "../columns/vectors/column.js";
import { badOption } from "../errors/weir-error.js";
import { Binder, type Named, type Params } from "../expressions/binding/binder.js";
import { type Condition, parseCondition, trueRows } from "../expressions/binding/condition.js";
import {
  aggregatorCall,
  type Definition,
  type Definitions,
  depthOf,
  parseDefinitions,
} from "../expressions/binding/definitions.js";
import { bindKeys, hasKeys, type Keys } from "../expressions/binding/keys.js";
import { keysRead, namesRead } from "../expressions/binding/names-read.js";
import {
  type GroupFunction,
  groupCall,
  type RowFunction,
  rowCall,
  rowMapper,
  type UserFunction,
} from "../expressions/binding/user-functions.js";
import { commitMixed } from "../expressions/core/late-types.js";
import { Calculation, type Projection } from "../expressions/operators/calculation.js";
import { type Bound, CheckedOperator } from "../expressions/operators/checked-operator.js";
import { overwritten } from "../expressions/operators/overwrite.js";
import { Steps, withAll } from "../expressions/operators/steps.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import { chain, type Operator } from "../stream/operator.js";
import { checkCall } from "../verbs/check-call.js";
import { watched } from "./inspecting.js";

export interface DeriveOptions<R extends object = AnyRow> {
  /** The groups that aggregates and windows work within. With it, a function gets each group, and not each row. */
  readonly by?: Keys;
  /** Assigns in these rows only. The others keep their value, or get missing in a new column. */
  readonly where?: string | RowFunction<R>;
  /** Keeps only the `by` columns and the results. */
  readonly only?: boolean;
  /** Leaves missing values out of every aggregate, window and row function. */
  readonly skipMissing?: boolean;
  /** The values of `$name`. */
  readonly params?: Params;
}

/**
 * Adds or replaces columns, and keeps every row in order. A result can use those before it.
 *
 * @example
 * derive("range = temp_max - temp_min, wide = range > 10");
 * derive({ share: "rain / sum(rain)" }, { by: "city" });
 * derive({ name: (row) => `${row.first} ${row.last}` });
 */
export function derive<R extends object = AnyRow>(
  columns: Definitions<RowFunction<R>> | ((row: R) => object),
  options?: DeriveOptions<R> & { by?: undefined },
): Stage;
export function derive<R extends object = AnyRow>(
  columns: Definitions<GroupFunction<R>>,
  options: DeriveOptions<R>,
): Stage;
export function derive(columns: Definitions<UserFunction> | UserFunction, options: DeriveOptions = {}): Stage {
  checkCall("derive", options);
  const create = typeof columns === "function" ? fromObjects(columns, options) : fromDefinitions(columns, options);
  const { by, where, only } = options;
  const needs = (later: Needed) => {
    // With `where`, the other rows of a result keep their old values.
    const passed = only && where === undefined ? NONE : later;
    return union(passed, namesRead(columns), namesRead(where), keysRead(by));
  };
  return new Stage({ verb: "derive", args: [columns, options], create, needs });
}

function fromDefinitions(columns: Definitions<UserFunction>, options: DeriveOptions): (context: Context) => Operator {
  const definitions = parseDefinitions("derive", columns);
  const where = options.where === undefined ? undefined : parseCondition(options.where);
  const spreads = depthOf(definitions) === 0 && where?.isRowWise !== false ? "rowWise" : undefined;
  return (context) =>
    new CheckedOperator(
      (batch) => bind(definitions, where, options, new Binder(batch, options, context)),
      spreads,
      context,
    );
}

function bind(
  definitions: readonly Definition<UserFunction>[],
  where: Condition | undefined,
  options: DeriveOptions,
  binder: Binder,
): Bound {
  const steps = new Steps();
  const named = bindKeys(options.by, binder, steps);
  const keys = named.map(({ value }) => value);
  const test = where && steps.ahead(where.bind(binder, named), keys);
  for (const definition of definitions) {
    for (const { name, value } of resultsOf(definition, named, binder)) binder.results.set(name, value);
  }
  const names = [...binder.results.keys()];
  const values = [...binder.results.values()];
  const projection: Projection = {
    keys,
    values,
    chosen: test && ((batch) => trueRows(batch.column(test.name))),
    combine(batch, results, chosen) {
      const columns = results.map((result, i) => {
        if (chosen === undefined) return result;
        const old = columnOrMissing(batch, names[i]);
        const column = overwritten(old, chosen, result, values[i]);
        commitMixed(names[i], old, column, binder.context);
        return column;
      });
      return withAll(steps.tidy(batch), names, columns);
    },
  };
  const kept = [...new Set([...named.map(({ name }) => name).filter((name) => binder.batch.has(name)), ...names])];
  const bound = steps.before([...keys, ...values], (context) => {
    const calculation = new Calculation(projection, context);
    return options.only ? chain(calculation, { rowWise: true, push: (batch) => [batch.pick(kept)] }) : calculation;
  });
  return watched("derive", binder, bound);
}

function resultsOf(definition: Definition<UserFunction>, keys: readonly Named[], binder: Binder): Named[] {
  if (definition.kind === "expression") return binder.assign(definition);
  const { name } = definition;
  if (definition.kind === "aggregator") return [{ name, value: aggregatorCall(definition, binder) }];
  return [
    {
      name,
      value: keys.length > 0 ? groupCall(definition.compute, keys, binder) : rowCall(definition.compute, binder),
    },
  ];
}

/** The form in which one function gives each row's new cells as an object. */
function fromObjects(compute: RowFunction, { by, where, only }: DeriveOptions): (context: Context) => Operator {
  if (hasKeys(by) || where !== undefined)
    throw badOption("with by or where, derive needs the name of each column, as in { name: (row) => ... }.");
  return (context) => {
    const mapRows = rowMapper(compute, context);
    let known: readonly string[] = [];
    return {
      push(batch) {
        const objects = mapRows(batch);
        const cells = batchFromRows(objects, known);
        known = cells.names;
        if (only) return [cells];
        return [
          withAll(
            batch,
            known,
            known.map((name) => overOldCells(batch, cells, name, objects)),
          ),
        ];
      },
    };
  };
}

/** As when one object is spread over another, a row whose object lacks the key keeps its cell. */
function overOldCells(batch: Batch, cells: Batch, name: string, objects: readonly unknown[]): Column {
  const column = cells.column(name);
  if (!batch.has(name)) return column;
  const given = rowsWhere(objects.length, (row) => Object.hasOwn(Object(objects[row]), name));
  return given.length === objects.length ? column : overwritten(batch.column(name), given, column.take(given));
}
