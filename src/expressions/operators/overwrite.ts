import { countMissing, placesOf } from "../../columns/arrays/rows.js";
import { TextColumn, textBehind } from "../../columns/text/text-column.js";
import { asText } from "../../columns/unify/unify.js";
import { widen } from "../../columns/unify/widen.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { repeatedRow, vectorOf } from "../../columns/vectors/vector.js";
import { readAs } from "../core/arguments.js";
import type { Expression } from "../core/expression.js";
import { stacked } from "../functions/common-type.js";

/** A column with the `values` of an expression in its `chosen` rows. Its type widens if it must. */
export function overwritten(column: Column, chosen: Int32Array, values: Column, expression?: Expression): Column {
  const text = expression?.kind === "constant" && typeof expression.value === "string" ? expression.value : undefined;
  const moment = column.dataType.isSpelled && text !== undefined ? readAs(text, [column.type]) : undefined;
  const both = stacked([column, spelledFor(column, moment ? repeatedRow(moment, chosen.length) : values)]);
  return both.take(placesOf(chosen, column.length).map((place, row) => (place < 0 ? row : column.length + place)));
}

/** Values as cells of a text column, so that its other cells stay as typed; unless its spelling would misread them. */
function spelledFor(column: Column, values: Column): Column {
  const text = textBehind(column);
  if (text === undefined || text.isRespelled || textBehind(values) || values.type === "categorical") return values;
  const given = vectorOf(values);
  if (!(given instanceof NumberVector)) return values;
  // Floats must widen the column also in a batch where no row gets one.
  const { parsers } = text.format;
  const ints =
    given.type === "float" && text.type === "int"
      ? parsers.reduce((bits, { type }, index) => (type === "int" ? bits | (1 << index) : bits), 0)
      : 0;
  const inference = { ...text.inference, ruledOut: text.inference.ruledOut | ints, origin: undefined };
  const cells = new TextColumn(asText(given), text.format, inference);
  if (text.isBlank && countMissing(given.valid) === given.length) return cells;
  const read = cells.decode();
  if (!(read instanceof NumberVector) || read.type !== widen(column, given).type) return values;
  const isFaithful = (value: number, row: number) => !given.has(row) || Object.is(value, read.values[row]);
  return given.values.every(isFaithful) ? cells : values;
}
