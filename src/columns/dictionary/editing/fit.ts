import { quoted, WeirError } from "../../../errors/weir-error.js";
import { NO_ROWS } from "../../arrays/rows.js";
import type { Value } from "../../types/names.js";
import { Cell } from "../../types/scalar-type.js";
import { CodedColumn } from "../../vectors/coded-column.js";
import type { Column } from "../../vectors/column.js";
import { ListVector } from "../../vectors/list-vector.js";
import { NumberVector } from "../../vectors/number-vector.js";
import type { Vector } from "../../vectors/vector.js";
import { textOf, vectorFrom, vectorOf } from "../../vectors/vector.js";

/**
 * JS values in the type of the column that they are to be written to. As in reading, `null` widens to anything and
 * `int` to `float`. Any other misfit is an error: one wrong write should not turn a whole column into text.
 */
export function fitted(values: readonly unknown[], column: Column, name: string | undefined): Vector {
  const type = typeOf(column);
  if (type.type === "null") return vectorFrom(values);
  if (type instanceof ListVector && values.every((value) => Array.isArray(value ?? []))) {
    const lists = vectorFrom(values, "list");
    const items = values.flatMap((list) => (Array.isArray(list) ? Array.from(list) : []));
    if (lists instanceof ListVector) {
      return new ListVector(fitted(items, type.items, name), lists.starts, lists.ends, lists.valid);
    }
  }
  const cast = values.map(casterOf(type));
  if (!cast.includes(undefined)) return vectorFrom(cast, type.type);
  const widens = type.type === "int" && !values.map(casterOf(NumberVector.missing(0, "float"))).includes(undefined);
  if (widens) return vectorFrom(values, "float");
  throw misfit(values[cast.indexOf(undefined)], type.type, name);
}

/**
 * Converts a value to what the column would return for it, or `undefined` if the column's present type cannot hold it.
 */
export type Caster = (value: unknown) => Value | undefined;

export function casterOf(column: Column): Caster {
  const cast = presentCaster(typeOf(column));
  return (value) => (value === null || value === undefined ? null : cast(value));
}

function presentCaster(type: Vector): Caster {
  if (type instanceof NumberVector) {
    const { dataType } = type;
    const cell = new Cell();
    return (value) => (dataType.fromValue(value, cell) ? dataType.toValue(cell.value, cell.residual) : undefined);
  }
  if (!(type instanceof ListVector)) return (value) => (typeof value === "string" ? value : undefined);
  const castItem = casterOf(type.items);
  return (value) => {
    const items = Array.isArray(value) ? Array.from(value, castItem) : undefined;
    return items?.every((item) => item !== undefined) ? items : undefined;
  };
}

/** No rows, in the type of a column's values: for a categorical, that of its levels. */
export function typeOf(column: Column): Vector {
  return vectorOf((column instanceof CodedColumn ? column.pool : column).take(NO_ROWS));
}

function misfit(value: unknown, type: string, name: string | undefined): WeirError {
  const shown = typeof value === "string" ? quoted(value) : textOf(value);
  const reason = `cannot write ${shown} to ${columnCalled(name)}, which holds values of type ${type}. Convert the value, or replace the column.`;
  return new WeirError("TYPE_MISMATCH", reason, { column: name });
}

/** For messages about a column that has a name only while it is in a table. */
export function columnCalled(name: string | undefined): string {
  return name === undefined ? "the column" : `column ${quoted(name)}`;
}
