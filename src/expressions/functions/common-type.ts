import { concatValidity, NO_ROWS } from "../../columns/arrays/rows.js";
import { textBehind } from "../../columns/text/text-column.js";
import { widenedLate } from "../../columns/text/type-errors.js";
import { setTimestamp } from "../../columns/types/calendar/clock.js";
import type { DataType } from "../../columns/types/data-type.js";
import { SCALAR_TYPES, scalarType } from "../../columns/types/index.js";
import { Cell } from "../../columns/types/scalar-type.js";
import { mixColumns } from "../../columns/unify/mix.js";
import { asText } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberSlots, NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { repeatedRow, valueType, vectorOf } from "../../columns/vectors/vector.js";
import { quoted, type WeirError } from "../../errors/weir-error.js";
import { beside, blockArenaOf, copyMemory } from "../../kernels/arena.js";
import { type Arguments, isUntyped, nameIn, readAs } from "../core/arguments.js";
import { errorAt } from "../syntax/span.js";

/**
 * Checks that columns, the arguments from `first` on, can be compared with each other, and gives them in a form that
 * can. A text literal beside a date, time or categorical is read as one, and a date beside a timestamp is its midnight.
 */
export function alike(args: Arguments, columns: readonly Column[], first = 0): Column[] {
  const isLiteral = (i: number) => columns[i].type === "string" && args.isConstant(first + i);
  const typed = [...columns.keys()].filter((i) => !isUntyped(columns[i]));
  const lead = typed.find((i) => !isLiteral(i)) ?? typed[0];
  if (lead === undefined) return [...columns];
  const kind = kindOf(columns[lead]);
  const read = columns.map((column, i) => {
    if (isUntyped(column)) return kind === "string" ? column : NumberVector.missing(column.length);
    if (kindOf(column) === kind) return column;
    const literal = isLiteral(i) ? readLiteral(args, first + i, column, columns[lead]) : undefined;
    if (literal !== undefined) return literal;
    throw mismatch(args, [first + lead, first + i], [columns[lead], column]);
  });
  const types = kind === "date" ? read.map(valueType) : [];
  const stamps = types.filter(({ name }) => name === "timestamp");
  if (stamps.length === 0) return read;
  const zone = stamps.map(({ parameters }) => parameters.zone).find((name) => name !== undefined);
  const naive = types.findIndex((type, i) => type.name === "timestamp" && !type.parameters.zone && !isLiteral(i));
  if (zone !== undefined && naive >= 0) {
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

/** `stacked(parts).take(rows)`, for parts as long as the rows. Numbers that need no converting are laid end to end in the arena of the rows, if they have one. */
export function takenFromStack(parts: readonly Column[], rows: Int32Array): Column {
  const type = blockArenaOf([rows]) && stacked(parts.map((part) => part.take(NO_ROWS)));
  const vectors =
    type instanceof NumberVector ? parts.map(vectorOf).filter((vector) => vector instanceof NumberVector) : [];
  const isPlain = ({ residual, dataType }: NumberVector) => residual === null && dataType.kind === type?.dataType.kind;
  if (!(type instanceof NumberVector) || vectors.length < parts.length || !vectors.every(isPlain))
    return stacked(parts).take(rows);
  const values = beside(Float64Array, rows.length * parts.length, rows);
  for (const [index, vector] of vectors.entries()) copyMemory(values.subarray(index * rows.length), vector.values);
  return new NumberVector(type.dataType, values, concatValidity(vectors)).take(rows);
}

/** Dates as their midnights. */
function timestampsOf(vector: NumberVector, zone?: string): NumberVector {
  const type = scalarType("timestamp", { zone });
  if (vector.type === "timestamp") return new NumberVector(type, vector.values, vector.valid, vector.residual);
  const slots = new NumberSlots(vector.length);
  const cell = new Cell();
  for (let row = 0; row < vector.length; row++) {
    if (vector.has(row) && setTimestamp(cell, vector.values[row], 0)) slots.set(row, cell);
    else slots.setMissing(row);
  }
  return slots.finish(type);
}

function numbersOf(column: Column): NumberVector {
  const vector = vectorOf(column);
  return vector instanceof NumberVector ? vector : NumberVector.missing(column.length);
}

/** Wider than a type's own kind: a date compares with any timestamp, and a categorical without levels with text. */
function comparedAs({ name, kind }: DataType): string {
  return name === "timestamp" ? "date" : name === "null" ? "string" : kind;
}

function kindOf(column: Column): string {
  return comparedAs(valueType(column));
}

function readLiteral(args: Arguments, index: number, literal: Column, beside: Column): Column | undefined {
  const type = valueType(beside);
  if (!type.isSpelled && beside.type !== "categorical") return undefined;
  const comparable = SCALAR_TYPES.filter((other) => comparedAs(other) === comparedAs(type));
  const types = comparable.map(({ name }) => name);
  const isOne = args.isTextLiteral(index);
  const texts = isOne ? StringVector.from([args.textConstant(index)]) : asText(literal);
  const items = texts.toArray().map((text) => {
    const item = text === null ? NumberVector.missing(1) : readAs(String(text), types);
    if (item !== undefined) return item;
    const spelling = type.isSpelled ? ` Spell one as ${comparable[0].example}.` : "";
    const error = args.error(index, "TYPE_MISMATCH", `${quoted(String(text))} is not a ${type.name}.${spelling}`);
    throw args.mayBecomeText(index === 0 ? 1 : index - 1, error);
  });
  if (isOne) return repeatedRow(items[0], literal.length);
  const hasClock = items.some((item) => item.type === "timestamp");
  return stacked(hasClock ? items.map((item) => timestampsOf(item)) : items);
}

function mismatch(args: Arguments, indexes: readonly number[], columns: readonly Column[]): WeirError {
  const text = columns.findIndex((column) => kindOf(column) === "string");
  const other = text === 0 ? 1 : 0;
  const wanted = { number: "a number", bool: "true or false" }[kindOf(columns[other])] ?? `a ${columns[other].type}`;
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
