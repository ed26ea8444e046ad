/** Turns what users give a table, as columns, rows or the values for a write, into batches and columns. */

import { isTypedArray } from "node:util/types";
import { Batch, columnOf, type Field, isIterable } from "../columns/batch/batch.js";
import { batchFromRows } from "../columns/batch/from-rows.js";
import { type PoolOption, withPoolRules } from "../columns/dictionary/pool-policy.js";
import { Column } from "../columns/vectors/column.js";
import { checkOptions } from "../errors/options.js";
import { unknownColumn } from "../errors/suggest.js";
import { badOption, quoted, WeirError } from "../errors/weir-error.js";
import { CollectedColumn } from "./storage/collected-column.js";

export interface TableOptions {
  /** Which columns to pool, as for `readCsv`. A column that is given as a `Column` stays as it is. */
  readonly pool?: PoolOption;
}

/** Names with, for each, a `Column`, any iterable of values, or one value for every row. */
export type GivenColumns = object | Iterable<readonly [string, unknown]>;

export function batchOfColumns(columns: GivenColumns, options: TableOptions, length?: number): Batch {
  checkOptions("Table", options, ["pool"]);
  const named = columns instanceof Batch ? columns.names.map((name) => [name, columns.column(name)]) : columns;
  const entries = entriesOf(named).map(([name, given]) => ({ name, given, values: valuesOf(given) }));
  const rows = length ?? entries.find(({ values }) => values)?.values?.length ?? Math.min(entries.length, 1);
  const fields = withPoolRules(
    entries.map(({ name }) => ({ name })),
    options.pool,
  );
  const stored = entries.map(({ given, values }, index) => {
    const column = values ? columnOf(values) : repeated(given, rows);
    return given instanceof Column ? column : settled(fields[index], column);
  });
  return new Batch(fields, stored, rows);
}

export function batchOfRows(rows: Iterable<object>, options: TableOptions): Batch {
  checkOptions("Table.fromRows", options, ["pool"]);
  const batch = batchFromRows(listOfRows(rows));
  const fields = withPoolRules(batch.fields, options.pool);
  return new Batch(
    fields,
    batch.columns.map((column, index) => settled(fields[index], column)),
    batch.length,
  );
}

export function listOfRows(rows: unknown): unknown[] {
  if (isIterable(rows)) return [...rows];
  throw badOption("rows are given as a list, as in [{ n: 1 }]. For a stream, use fromRows() and collect().");
}

function settled(field: Field, column: Column): Column {
  const collected = new CollectedColumn(field);
  collected.add(column);
  return collected.finish();
}

export function entriesOf(columns: unknown): [string, unknown][] {
  if (typeof columns === "object" && columns !== null) {
    const entries = isIterable(columns) ? [...columns] : Object.entries(columns);
    const isEntry = (entry: unknown): entry is [string, unknown] =>
      Array.isArray(entry) && entry.length === 2 && typeof entry[0] === "string";
    if (entries.every(isEntry)) return entries;
  }
  throw badOption("columns are given by name, as in { n: [1, 2] }. For rows, use Table.fromRows.");
}

/** The values of a column or an iterable, and `undefined` for a single value. A string is a single value. */
function valuesOf(given: unknown): Column | unknown[] | undefined {
  if (given instanceof Column || isTypedArray(given)) return columnOf(given);
  return isIterable(given) ? [...given] : undefined;
}

/** One value for each of `length` rows. */
export function valuesFor(given: unknown, length: number, name: string): Column | unknown[] {
  const values = valuesOf(given) ?? new Array(length).fill(given);
  if (values.length === length) return values;
  const reason = `there are ${values.length} values for ${length} rows of ${quoted(name)}. Give one for each row, or a single value.`;
  throw new WeirError("SCHEMA_MISMATCH", reason, { column: name });
}

/** The values of rows, each an object or a list in column order, column by column. A key that a row lacks is missing. */
export function columnsOfRows(rows: readonly unknown[], names: readonly string[]): unknown[][] {
  const cells = rows.map((row) => cellsOf(row, names));
  return names.map((_, index) => cells.map((row) => row[index]));
}

function cellsOf(row: unknown, names: readonly string[]): readonly unknown[] {
  if (Array.isArray(row) && row.length === names.length) return row;
  if (typeof row !== "object" || row === null || isIterable(row)) {
    throw new WeirError(
      "BAD_ROW",
      `a row must be an object, or a list of ${names.length} values in column order. To add many, use insertRows.`,
    );
  }
  const given = new Map(Object.entries(row));
  const cells = names.map((name) => given.get(name));
  for (const name of names) given.delete(name);
  for (const name of given.keys()) throw unknownColumn(name, names);
  return cells;
}

function repeated(value: unknown, length: number): Column {
  return columnOf([value]).take(new Int32Array(length));
}
