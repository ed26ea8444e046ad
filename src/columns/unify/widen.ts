import { NO_ROWS } from "../arrays/rows.js";
import { PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { UnreadColumn } from "../vectors/unread-column.js";
import { concatColumns } from "./concat.js";
import { unify } from "./unify.js";

/** The empty column whose type holds both `type` and `column`. */
export function widen(type: Column | undefined, column: Column): Column {
  const empty = column.take(NO_ROWS);
  return concatColumns(type === undefined ? [empty.compact()] : [type, empty.compact()]);
}

/** A column in a type that `widen` gave for it. */
export function conform(column: Column, type: Column): Column {
  if (column instanceof UnreadColumn) return column;
  if (column instanceof PooledVector && type.type !== "categorical")
    return column.withCodes(column.codes, conform(column.pool, type));
  return unify([type, column])[1];
}
