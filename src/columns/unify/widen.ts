import { NO_ROWS } from "../arrays/rows.js";
import { mergeInference } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import { PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { UnreadColumn } from "../vectors/unread-column.js";
import { concatColumns } from "./concat.js";
import { unify } from "./unify.js";

/** The empty column whose type holds both `type` and `column`. */
export function widen(type: Column | undefined, column: Column): Column {
  if (type instanceof TextColumn && column instanceof TextColumn && covers(type, column)) return type;
  const empty = column.take(NO_ROWS);
  return concatColumns(type === undefined ? [empty.compact()] : [type, empty.compact()]);
}

/** Whether a column adds nothing to the inference state of `type`, as holds for most batches of an input. */
function covers(type: TextColumn, column: TextColumn): boolean {
  if (type.format !== column.format) return false;
  const known = type.inference;
  const both = mergeInference(known, column.inference);
  return STATE_KEYS.every((key) => both[key] === known[key]);
}

const STATE_KEYS = ["ruledOut", "seen", "misfit", "kinds", "isWide", "hasAmbiguousOrder", "origin"] as const;

/** A column in a type that `widen` gave for it. */
export function conform(column: Column, type: Column): Column {
  if (column instanceof UnreadColumn) return column;
  if (column instanceof PooledVector && type.type !== "categorical")
    return column.withCodes(column.codes, conform(column.pool, type));
  return unify([type, column])[1];
}
