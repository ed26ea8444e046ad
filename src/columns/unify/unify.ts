import { absentRows } from "../arrays/rows.js";
import { parsersKey } from "../text/inference-state.js";
import { jsonPrinter } from "../text/json-printers.js";
import { TextColumn } from "../text/text-column.js";
import { isScalar, widest } from "../types/index.js";
import { PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { printed } from "../vectors/print.js";
import { StringBuilder, StringVector } from "../vectors/string-vector.js";
import { type Vector, valueType, vectorOf } from "../vectors/vector.js";
import { unifyLevels } from "./categories.js";
import { uniteText } from "./unite-text.js";

/**
 * Gives columns one type and one kind of storage, as if they had been one column all along: `null` widens to anything,
 * `int` to `float`, and any other mix to `string`. Text stays text, so that it can still widen again.
 */
export function unify(columns: readonly Column[]): Column[] {
  if (columns.some((column) => column.type === "categorical")) return unifyLevels(columns);
  const parts = uniteText(columns.map(unpooled));
  const text = parts.find((part) => part instanceof TextColumn);
  const fitsText = (part: Column) =>
    part instanceof TextColumn ? text && isReadAlike(part, text) : part.type === "null";
  if (text && parts.every(fitsText)) {
    return parts.map((part) => (part instanceof TextColumn ? part : text.take(absentRows(part.length))));
  }
  const valued = parts.filter((part) => part.type !== "null" && !(part instanceof TextColumn && part.isBlank));
  const type = valued.length > 0 ? widest(valued.map(valueType)) : widest(parts.map((part) => part.dataType));
  if (type.storage === "list") return unifyLists(parts);
  // A non-null residual blocks promotion to float.
  const isRounded = (part: Column) => part.type !== type.name && residualOf(vectorOf(part)) !== null;
  if (!isScalar(type) || valued.some(isRounded)) return parts.map(asText);
  return parts.map((part) => {
    const vector = vectorOf(part);
    if (!(vector instanceof NumberVector)) return NumberVector.missing(part.length, type);
    return vector.dataType.equals(type) ? vector : new NumberVector(type, vector.values, vector.valid, vector.residual);
  });
}

/** Any column as strings: as typed where that is still known, and in the standard spelling otherwise. */
export function asText(column: Column): StringVector {
  const plain = unpooled(column);
  if (plain instanceof TextColumn) return plain.cells;
  const vector = vectorOf(plain);
  if (vector instanceof StringVector) return vector;
  if (vector instanceof NumberVector) return printed(vector);
  const text = new StringBuilder(vector.length * 16, vector.length);
  const print = jsonPrinter(vector);
  for (let row = 0; row < vector.length; row++) text.end(print(text.out, row));
  return text.finish();
}

/** A pooled column looked up in its pool, and otherwise left undecoded. */
export function unpooled(column: Column): Column {
  return column instanceof PooledVector ? column.pool.take(column.entries()) : column;
}

function isReadAlike(a: TextColumn, b: TextColumn): boolean {
  return parsersKey(a.format) === parsersKey(b.format) && a.inference.ruledOut === b.inference.ruledOut;
}

function residualOf(vector: Vector): Int16Array | null {
  return vector instanceof NumberVector ? vector.residual : null;
}

function unifyLists(parts: readonly Column[]): ListVector[] {
  const lists = parts.map((part) => {
    const vector = vectorOf(part);
    if (vector instanceof ListVector) return vector;
    return ListVector.fromOffsets(
      NumberVector.missing(0),
      new Int32Array(part.length + 1),
      new Uint8Array(part.length),
    );
  });
  const items = unify(lists.map((list) => list.items));
  return lists.map(({ starts, ends, valid }, i) => new ListVector(items[i], starts, ends, valid));
}
