import { isTypedArray } from "node:util/types";
import type { AnyRow } from "../../columns/batch/any-row.js";
import { Batch, columnOf } from "../../columns/batch/batch.js";
import { compactBatch, concatBatches } from "../../columns/batch/concat-batches.js";
import { SchemaWidener } from "../../columns/batch/schema-widener.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { Column, type Row } from "../../columns/vectors/column.js";
import { badOption, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { POSITION } from "../../stream/spill/positions.js";
import { groupsIn } from "../aggregates/lists.js";
import { callTo, type Expression } from "../core/expression.js";
import type { ScalarFunction, WindowFunction } from "../core/function-kinds.js";
import { spanOver } from "../syntax/span.js";
import { Reordered } from "../windows/reordered.js";
import { type Binder, EVERY_COLUMN, type Named } from "./binder.js";
import { type GroupTable, rowsOfTable, tableOf } from "./group-tables.js";

/** A function of one row, in place of an expression. */
export type RowFunction<R extends object = AnyRow> = (row: R) => unknown;

/** A function of one group, which gets its rows as a `Table` and its key as a plain object. */
export type GroupFunction<R extends object = AnyRow> = (group: GroupTable<R>, key: AnyRow) => unknown;

/** Either, for a verb whose options say which. As a method, it accepts a function of any narrower row. */
export type UserFunction = { call(rowOrGroup: object, key?: Row): unknown }["call"];

const NOWHERE = spanOver("");

/** A row function as an expression over every column. */
export function rowCall(compute: RowFunction, binder: Binder): Expression {
  const { names, context } = binder;
  const fields = names.map((name) => ({ name }));
  const known = new Set(names);
  const mapRows = rowMapper(compute, context);
  return callTo<ScalarFunction>(
    {
      signature: "function(...)",
      description: "A user's function of a row.",
      isImpure: true,
      apply(args) {
        const columns = args.all((index) => args.column(index));
        const [rows, late] = [new Batch(fields, columns, args.rows), args.lateColumns(known)];
        return columnOf(mapRows(late.length === 0 ? rows : rows.beside(Batch.from(late))));
      },
    },
    names.map((name) => binder.reference(name, NOWHERE)),
    NOWHERE,
  );
}

/** Calls a function on each row of each batch. Calls cannot be redone, so late widening is reported. */
export function rowMapper(compute: RowFunction, context: Context): (batch: Batch) => unknown[] {
  const types = new SchemaWidener();
  return (batch) => {
    const rows = shownRows(batch, types, context);
    return Array.from({ length: rows.length }, (_, row) => notPromise(compute(rows.row(row))));
  };
}

/** A batch that user code is about to see, in types that never narrow again. */
export function shownRows(batch: Batch, types: SchemaWidener, context: Context): Batch {
  const rows = types.widen(batch);
  for (const [index, name] of rows.names.entries())
    context.commit(name, rows.columns[index], rows.length > 0 ? "shown" : "type");
  return rows;
}

/** A group function as a window: it gives one value for all rows of the group, or an array or column of one for each. */
export function groupCall(compute: GroupFunction, keys: readonly Named[], binder: Binder): Expression {
  const { names } = binder;
  binder.selectors.push(EVERY_COLUMN);
  const split = (rows: Batch, from: number, as: readonly string[]) =>
    Batch.from(as.map((name, index) => [name, rows.column(String(from + index))] as const));
  function* results(sorted: Iterable<Batch>, context: Context) {
    for (const rows of wholeGroups(sorted, context)) {
      const key = () =>
        split(
          rows,
          names.length,
          keys.map(({ name }) => name),
        ).row(0);
      const values =
        rows.length === 0 ? columnOf([]) : perRow(compute(tableOf(split(rows, 0, names)), key()), rows.length);
      yield { rows, values };
    }
  }
  return callTo<WindowFunction>(
    {
      signature: "function(...)",
      description: "A user's function of a group.",
      isImpure: true,
      lookahead: (_, context) =>
        new Reordered(
          {
            ordering: { keys: [{ name: "group" }] },
            operands: (args) => args.all((index) => args.column(index)),
            results: (sorted) => joined(results(sorted, context), context.batchSize),
          },
          context,
        ),
    },
    [...names.map((name) => binder.reference(name, NOWHERE)), ...keys.map(({ value }) => value)],
    NOWHERE,
  );
}

/** Rows that are sorted by group, one whole group at a time. No rows give one empty batch. */
function* wholeGroups(sorted: Iterable<Batch>, context: Context): Iterable<Batch> {
  const lease = context.lease();
  let [parts, bytes, current]: [Batch[], number, number] = [[], 0, -1];
  for (const batch of sorted) {
    const groups = groupsIn(batch.column("group"));
    if (groups.length === 0) parts.push(batch);
    for (let start = 0, end = 0; start < groups.length; start = end) {
      while (end < groups.length && groups[end] === groups[start]) end++;
      if (groups[start] !== current && current >= 0) {
        yield concatBatches(parts);
        [parts, bytes] = [[], 0];
      }
      current = groups[start];
      parts.push(batch.slice(start, end));
    }
    if (groups[0] === current) bytes += compactBatch(batch).byteLength;
    lease.require(bytes, "a group that goes to a JS function");
  }
  yield concatBatches(parts);
  lease.hold(0);
}

/** Joins the results of small groups, so that each does not become a batch of its own. */
function* joined(
  results: Iterable<{ rows: Batch; values: Column }>,
  size: number,
): Iterable<{ rows: Batch; values: Column }> {
  const [positions, values]: [Batch[], Column[]] = [[], []];
  const flush = () => ({ rows: concatBatches(positions.splice(0)), values: concatColumns(values.splice(0)) });
  let count = 0;
  for (const result of results) {
    positions.push(result.rows.pick([POSITION]));
    values.push(result.values);
    count += result.rows.length;
    if (count < size) continue;
    yield flush();
    count = 0;
  }
  if (values.length > 0) yield flush();
}

function perRow(result: unknown, length: number): Column {
  if (rowsOfTable(notPromise(result)))
    throw new WeirError("BAD_VALUE", "a function gave a Table where one column is needed. Return one of its columns.");
  const items =
    result instanceof Column || Array.isArray(result) || isTypedArray(result) ? columnOf(result) : undefined;
  if (items === undefined) return columnOf([result]).take(new Int32Array(length));
  if (items.length === length) return items;
  throw new WeirError(
    "BAD_VALUE",
    `a function gave ${items.length} values for a group of ${length} rows. Give one, or one for each row.`,
  );
}

/** Stages are synchronous, and a promise would otherwise become a cell of text or a true condition. */
export function notPromise<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw badOption("a function gave a promise. Do asynchronous work in a stream of your own, before this stage.");
}
