import { quoted, WeirError } from "../../../errors/weir-error.js";
import { firstRows, NO_ROWS } from "../../arrays/rows.js";
import { IdCounter } from "../../hash/hash-table.js";
import { ValueTable } from "../../hash/value-table.js";
import { concatColumns } from "../../unify/concat.js";
import { unify } from "../../unify/unify.js";
import { allocateCodes, CategoricalVector, CodedColumn, PooledVector } from "../../vectors/coded-column.js";
import type { Column } from "../../vectors/column.js";
import { ListVector } from "../../vectors/list-vector.js";
import { textOf, vectorOf } from "../../vectors/vector.js";
import { columnCalled, fitted, typeOf } from "./fit.js";

/**
 * A column with values appended, in the same kind of storage. A pool or levels grow by the new values, in a copy, so
 * that no other column sees them. A categorical `tail` brings all of its levels.
 */
export function appended(column: Column, tail: Column | readonly unknown[], name?: string): Column {
  const bringsLevels = tail instanceof CategoricalVector && ["categorical", "null"].includes(column.type);
  const values = "type" in tail && column.type === "null" ? tail : fitted([...tail], column, name);
  const both = bringsLevels ? concatColumns([column, tail]) : concatKeeping(column, values);
  if (leafType(both) === "string" && !["string", "null"].includes(leafType(column))) {
    const reason = `${columnCalled(name)} has integers that a float would round, so it cannot take a fraction. Convert it first.`;
    throw new WeirError("TYPE_MISMATCH", reason, { column: name });
  }
  if (column.isOrdered) checkOrder(column, both, bringsLevels, name);
  return both;
}

/** Columns end to end, in the type that holds them all. If the first has a pool or levels, they grow as needed. */
export function concatKeeping(first: Column, second: Column): Column {
  if (!(first instanceof CodedColumn)) return concatColumns([first, second]);
  const { codes: tail, pool } = pooledOver(first.pool, second);
  const codes = allocateCodes(first.length + tail.length, pool.length);
  codes.set(first.codes);
  codes.set(tail, first.length);
  return first.withCodes(codes, pool);
}

/**
 * Dictionary-encodes a column against the pool `known`, extended by new values in order of first appearance. `known` is
 * shared if there are none.
 */
export function pooledOver(known: Column, column: Column): PooledVector {
  if (column instanceof PooledVector && column.pool === known) return column;
  const [entries, values] = unify([known, vectorOf(column)]).map(vectorOf);
  // With missing as id 0, ids are codes.
  const counter = new IdCounter();
  counter.missing = counter.size++;
  const table = new ValueTable(counter);
  table.ids(entries, true);
  const ids = table.ids(values, true);
  const fresh = firstRows(ids, entries.length + 1, counter.size);
  const suffices = fresh.length === 0 && entries.type === known.type;
  const pool = suffices ? known : concatColumns([entries, values.take(fresh)]);
  const codes = allocateCodes(ids.length, pool.length);
  codes.set(ids);
  return new PooledVector(codes, pool);
}

/** Any column in pooled storage. */
export function pooledOf(column: Column): PooledVector {
  if (column instanceof PooledVector) return column;
  if (column instanceof CodedColumn) return new PooledVector(column.codes, column.pool);
  return pooledOver(column.take(NO_ROWS), column);
}

function leafType(column: Column): string {
  const type = typeOf(column);
  return type instanceof ListVector ? leafType(type.items) : type.type;
}

/** An ordered categorical refuses a new level, since only the user knows where it belongs. */
function checkOrder(before: Column, after: Column, bringsLevels: boolean, name: string | undefined): void {
  if (bringsLevels && after.isOrdered) return;
  const known = new Set(before.levels);
  const added = after.levels.find((level) => !known.has(level));
  if (added === undefined && after.isOrdered) return;
  const reason =
    added === undefined
      ? `${columnCalled(name)} is ordered, and the values have no order or another one. Write plain values.`
      : `${quoted(textOf(added))} is not a level of ${columnCalled(name)}, which is ordered. Give it a place with addLevels or setLevels.`;
  throw new WeirError("BAD_VALUE", reason, { column: name });
}
