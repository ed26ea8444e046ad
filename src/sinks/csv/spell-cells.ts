import { APOSTROPHE, DOT, SPACE } from "../../columns/bytes/ascii.js";
import { chosenParser } from "../../columns/text/inference-state.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { isNumeric, isTemporal } from "../../columns/types/index.js";
import { asText, unpooled } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringBuilder, StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import type { CsvStyle } from "./style.js";

/** Whether a style writes text columns without asking for their types. */
export function keepsAsTyped({ normalize, missing, decimal, dates, excel }: CsvStyle): boolean {
  return !normalize && missing === "" && decimal === undefined && dates === undefined && !excel;
}

/** The text of each cell, before any quoting. */
export function spellCells(column: Column, style: CsvStyle): StringVector {
  const plain = unpooled(column);
  const text = plain instanceof TextColumn && !plain.isRespelled && !style.normalize ? plain : undefined;
  if (text !== undefined && keepsAsTyped(style)) return text.cells;
  const vector = vectorOf(plain);
  if (!(vector instanceof NumberVector)) return style.excel ? withoutFormulas(asText(vector)) : asText(vector);
  const { type } = vector;
  const { dates, decimal } = style;
  if (dates !== undefined && isTemporal(type) && (dates.type === "time") === (type === "time")) {
    const format = dates.formatter(type);
    const rows = Array.from(vector.values, (value, row) =>
      vector.has(row) ? format(value, vector.residualAt(row)) : null,
    );
    return StringVector.from(rows);
  }
  if (decimal === undefined || !isNumeric(type)) return text ? asTyped(text, vector, style) : asText(vector);
  // Digit groups would be taken for the new decimal mark.
  const hasGroups = text && chosenParser(text.format.parsers, text.inference)?.groups !== undefined;
  return withDecimal(text && !hasGroups ? asTyped(text, vector, style) : asText(vector), decimal);
}

/** The cells as they were typed, but for those such as `NA` when the style has its own word for missing. */
function asTyped({ cells }: TextColumn, { valid }: NumberVector, style: CsvStyle): StringVector {
  if (style.missing === "" || valid === null) return cells;
  const ends = cells.ends.map((end, row) => (valid[row] === 1 ? end : cells.starts[row]));
  return new StringVector(cells.bytes, cells.starts, ends, valid);
}

function withDecimal(cells: StringVector, decimal: string): StringVector {
  const { bytes, starts, ends, length } = cells;
  const text = new StringBuilder(cells.textLength);
  for (let row = 0; row < length; row++) {
    for (let at = starts[row]; at < ends[row]; at++) {
      if (bytes[at] === DOT) text.out.text(decimal);
      else text.out.byte(bytes[at]);
    }
    text.end(cells.has(row));
  }
  return text.finish();
}

const FORMULA_STARTS = Buffer.from("=+-@\t\r");

/** A spreadsheet runs a cell that starts like a formula, quoted or not. After an apostrophe it is text. */
function withoutFormulas(cells: StringVector): StringVector {
  const { bytes, starts, ends, length } = cells;
  const text = new StringBuilder(cells.textLength);
  for (let row = 0; row < length; row++) {
    let first = starts[row];
    while (first < ends[row] && bytes[first] === SPACE) first++;
    if (first < ends[row] && FORMULA_STARTS.includes(bytes[first])) text.out.byte(APOSTROPHE);
    cells.print(text.out, row);
    text.end(cells.has(row));
  }
  return text.finish();
}
