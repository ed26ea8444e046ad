import { textBehind } from "../../columns/text/text-column.js";
import { widenedLate } from "../../columns/text/type-errors.js";
import { isNumeric } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import { Cell } from "../../columns/types/scalar-type.js";
import { setTimestamp } from "../../columns/types/timestamp.js";
import { mixColumns } from "../../columns/unify/mix.js";
import { asText } from "../../columns/unify/unify.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberSlots, NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { quoted, type WeirError } from "../../errors/weir-error.js";
import { type Arguments, hasNoType, nameIn, readAs } from "../core/arguments.js";
import { errorAt } from "../syntax/span.js";

/**
 * Checks that columns, the arguments from `first` on, can be compared with each other, and gives them in a form that
 * can. A text literal beside a date, time or categorical is read as one, and a date beside a timestamp is its midnight.
 */
export function alike(args: Arguments, columns: readonly Column[], first = 0): Column[] {
  const isLiteral = (i: number) => columns[i].type === "string" && args.isConstant(first + i);
  const typed = [...columns.keys()].filter((i) => !hasNoType(columns[i]));
  const lead = typed.find((i) => !isLiteral(i)) ?? typed[0];
  if (lead === undefined) return [...columns];
  const kind = kindOf(columns[lead]);
  const read = columns.map((column, i) => {
    if (hasNoType(column)) return kind === "string" ? column : NumberVector.missing(column.length);
    if (kindOf(column) === kind) return column;
    const literal = isLiteral(i) ? readLiteral(args, first + i, column, columns[lead]) : undefined;
    if (literal !== undefined) return literal;
    throw mismatch(args, [first + lead, first + i], [columns[lead], column]);
  });
  if (kind !== "date" || !read.some((column) => valueType(column) === "timestamp")) return read;
  const zones = read.map((column) => (valueType(column) === "timestamp" ? numbersOf(column).zone : undefined));
  const zone = zones.find((name) => typeof name === "string") ?? null;
  const naive = zones.findIndex((name, i) => name === null && !isLiteral(i));
  if (zone !== null && naive >= 0) {
    const reason = "it has no zone, and the timestamp beside it has one. Give both a zone, or neither.";
    throw args.error(first + naive, "TYPE_MISMATCH", reason);
  }
  return read.map((column) => (column.type === "null" ? column : timestampsOf(numbersOf(column), zone)));
}

/** The parts end to end, for a result that takes each row from one of them. Ints beside floats become floats. */
export function stacked(parts: readonly Column[]): Column {
  const asFloats = (part: Column) => {
    const { values, valid, residual } = numbersOf(part);
    return residual === null ? part : new NumberVector("float", values, valid);
  };
  const hasFloats = parts.some((part) => part.type === "float");
  return mixColumns(parts.map((part) => (hasFloats && part.type === "int" ? asFloats(part) : part)));
}

/** Dates as their midnights. */
export function timestampsOf(vector: NumberVector, zone: string | null): NumberVector {
  if (vector.type === "timestamp")
    return new NumberVector("timestamp", vector.values, vector.valid, vector.residual, zone);
  const slots = new NumberSlots(vector.length);
  const cell = new Cell();
  for (let row = 0; row < vector.length; row++) {
    if (vector.has(row) && setTimestamp(cell, vector.values[row], 0)) slots.set(row, cell);
    else slots.setMissing(row);
  }
  return slots.finish("timestamp", zone);
}

function numbersOf(column: Column): NumberVector {
  const vector = vectorOf(column);
  return vector instanceof NumberVector ? vector : NumberVector.missing(column.length);
}

function valueType(column: Column): TypeName {
  return column instanceof CategoricalVector ? column.pool.type : column.type;
}

/** Types of one kind can be compared. */
function kindOf(column: Column): TypeName {
  const type = valueType(column);
  return isNumeric(type) ? "float" : type === "timestamp" ? "date" : type === "null" ? "string" : type;
}

function readLiteral(args: Arguments, index: number, literal: Column, beside: Column): Column | undefined {
  const kind = kindOf(beside);
  if (kind !== "date" && kind !== "time" && beside.type !== "categorical") return undefined;
  const types: TypeName[] = kind === "date" ? ["date", "timestamp"] : kind === "float" ? ["int", "float"] : [kind];
  const isOne = args.isTextLiteral(index);
  const texts = isOne ? StringVector.from([args.textConstant(index)]) : asText(literal);
  const items = texts.toArray().map((text) => {
    const item = text === null ? NumberVector.missing(1) : readAs(String(text), types);
    if (item !== undefined) return item;
    const spelling = { date: " Spell one as 2024-02-29.", time: " Spell one as 13:05:09." }[String(kind)] ?? "";
    const error = args.error(
      index,
      "TYPE_MISMATCH",
      `${quoted(String(text))} is not a ${valueType(beside)}.${spelling}`,
    );
    throw args.mayBecomeText(index === 0 ? 1 : index - 1, error);
  });
  if (isOne) return items[0].take(new Int32Array(literal.length));
  const hasClock = items.some((item) => item.type === "timestamp");
  return stacked(hasClock ? items.map((item) => timestampsOf(item, null)) : items);
}

function mismatch(args: Arguments, indexes: readonly number[], columns: readonly Column[]): WeirError {
  const text = columns.findIndex((column) => kindOf(column) === "string");
  const other = text === 0 ? 1 : 0;
  const wanted =
    { float: "a number", bool: "true or false" }[String(kindOf(columns[other]))] ?? `a ${columns[other].type}`;
  const isEquality = ["==", "!=", "in"].includes(nameIn(args.call.callee.signature));
  const isStray = text >= 0 && textBehind(columns[text]) && args.isConstant(indexes[other]) && !isEquality;
  if (isStray || (text >= 0 && widenedLate(columns[text]))) return args.wrongType(indexes[text], wanted, columns[text]);
  const [a, b] = indexes.map((index, i) => `${args.label(index)} (${columns[i].type})`);
  const name = args.call.args[indexes[0]];
  const misfit = text >= 0 ? textBehind(columns[text])?.inference.misfit : undefined;
  const why = misfit ? ` The column is text because of ${quoted(misfit.text)}.` : "";
  const quoting = text >= 0 && args.isConstant(indexes[other]) ? "Put the value in quotes, or convert" : "Convert";
  const reason = `${a} and ${b} have different types.${why} ${quoting} one with string(), int(), float() or date().`;
  const error = errorAt(args.call.span, "TYPE_MISMATCH", reason, {
    column: name.kind === "column" ? name.name : undefined,
  });
  return text >= 0 ? args.mayBecomeText(indexes[other], error) : error;
}
