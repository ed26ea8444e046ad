import { concatValidity, rowRange } from "../arrays/rows.js";
import { mergeInference, type TextFormat } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import { allocateCodes, CodedColumn, PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { UnreadColumn } from "../vectors/unread-column.js";
import { unify } from "./unify.js";

/** Columns end to end, in the type that holds them all. It copies, so the result keeps no part alive. */
export function concatColumns(columns: readonly Column[]): Column {
  if (columns.length === 0) return NumberVector.missing(0);
  if (columns.every((part) => part instanceof UnreadColumn)) return new UnreadColumn(totalLength(columns));
  const [head] = columns;
  const sharePool =
    head instanceof PooledVector && columns.every((part) => part instanceof PooledVector && part.pool === head.pool);
  const parts = sharePool ? columns : unify(columns);
  const [first] = parts;
  if (first instanceof CodedColumn)
    return concatCodes(
      first,
      parts.filter((part) => part instanceof CodedColumn),
    );
  if (first instanceof NumberVector) return concatNumbers(parts.filter((part) => part instanceof NumberVector));
  if (first instanceof ListVector) return concatLists(parts.filter((part) => part instanceof ListVector));
  if (first instanceof TextColumn) {
    const texts = parts.filter((part) => part instanceof TextColumn);
    return new TextColumn(
      StringVector.concat(texts.map((part) => part.cells)),
      commonFormat(texts),
      first.inference,
      null,
      true,
    );
  }
  return StringVector.concat(parts.filter((part) => part instanceof StringVector));
}

function commonFormat(texts: readonly TextColumn[]): TextFormat {
  const formats = [...new Set(texts.map((text) => text.format))];
  if (formats.length === 1) return formats[0];
  const head = formats.map((format) => format.head).reduce(mergeInference);
  return { ...formats[0], head, final: formats.every((format) => format.final) };
}

export function totalLength(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((rows, part) => rows + part.length, 0);
}

function concatCodes(first: CodedColumn, parts: readonly CodedColumn[]): CodedColumn {
  const codes = allocateCodes(totalLength(parts), first.pool.length);
  let row = 0;
  for (const part of parts) {
    codes.set(part.codes, row);
    row += part.length;
  }
  return first.withCodes(codes);
}

function concatNumbers(parts: readonly NumberVector[]): NumberVector {
  const values = new Float64Array(totalLength(parts));
  const residual = parts.some((part) => part.residual !== null) ? new Int16Array(values.length) : null;
  let row = 0;
  for (const part of parts) {
    values.set(part.values, row);
    if (part.residual) residual?.set(part.residual, row);
    row += part.length;
  }
  return new NumberVector(parts[0].dataType, values, concatValidity(parts), residual);
}

function concatLists(parts: readonly ListVector[]): ListVector {
  const lists = parts.map((part) => part.compact());
  const offsets = new Int32Array(totalLength(lists) + 1);
  let row = 0;
  for (const { starts, ends } of lists) {
    for (let i = 0; i < starts.length; i++, row++) offsets[row + 1] = offsets[row] + ends[i] - starts[i];
  }
  return ListVector.fromOffsets(concatColumns(lists.map((list) => list.items)), offsets, concatValidity(lists));
}

/** A column with `values` in the place of some of its rows. */
export function withRowsReplaced(column: Column, rows: Int32Array, values: Column): Column {
  const chosen = rowRange(0, column.length);
  for (let i = 0; i < rows.length; i++) chosen[rows[i]] = column.length + i;
  return concatColumns([column, values]).take(chosen);
}
