import { quoted, WeirError } from "../../errors/weir-error.js";
import { constantFloats } from "../arrays/constants.js";
import { tidyValidity, type Validity } from "../arrays/rows.js";
import type { DataType } from "../types/data-type.js";
import { isScalarName, type ScalarName, scalarType } from "../types/index.js";
import type { TypeName } from "../types/names.js";
import { Cell } from "../types/scalar-type.js";
import { CodedColumn } from "./coded-column.js";
import type { Column } from "./column.js";
import { ListVector } from "./list-vector.js";
import { NumberSlots, NumberVector } from "./number-vector.js";
import { StringVector } from "./string-vector.js";

/** The three plain storages that kernels work on. */
export type Vector = NumberVector | StringVector | ListVector;

/** Any column, a user's own too, in plain storage. A categorical gives the values of its levels. */
export function vectorOf(column: Column): Vector {
  const plain = column.decode();
  if (plain instanceof NumberVector || plain instanceof StringVector || plain instanceof ListVector) return plain;
  return vectorFrom(plain.toArray(), plain.type === "categorical" ? undefined : plain.type);
}

/** The type of a column's values, which for a categorical is that of its levels. */
export function valueType(column: Column): DataType<TypeName> {
  const values = column instanceof CodedColumn ? column.pool : column;
  const type = values.dataType;
  // A user's own column has only a name, and its values show the rest.
  return type.storage === "coded" || type.withParameters ? vectorOf(values).dataType : type;
}

export function validityOf(column: Column): Validity {
  return vectorOf(column).valid;
}

/**
 * Stores JS values. Without a type, whole numbers are ints, a `Date` is a timestamp in UTC, and a mix that no one type
 * holds exactly is text. With a type, a value that does not fit is an error. `undefined` is missing, like `null`.
 */
export function vectorFrom(
  values: readonly unknown[],
  type: Exclude<TypeName, "categorical"> = typeOf(values),
): Vector {
  if (isScalarName(type)) return numbersFrom(values, type);
  return type === "list"
    ? listsFrom(values)
    : StringVector.from(values.map((value) => (absent(value) ? null : textOf(value))));
}

function absent(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

function typeOf(values: readonly unknown[]): Exclude<TypeName, "categorical"> {
  const seen = new Set<Exclude<TypeName, "categorical">>();
  for (const value of values) if (!absent(value)) seen.add(typeOfValue(value));
  if (seen.size <= 1) return [...seen][0] ?? "null";
  const numbers = seen.size === 2 && seen.has("int") && seen.has("float");
  return numbers && values.every((value) => typeof value !== "bigint" || BigInt(Number(value)) === value)
    ? "float"
    : "string";
}

function typeOfValue(value: unknown): Exclude<TypeName, "categorical"> {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "int" : "float";
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? "int" : "string";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "string") return "string";
  if (value instanceof Date) return "timestamp";
  if (value instanceof Promise) {
    value.catch(() => {});
    throw new WeirError("BAD_VALUE", "a promise cannot be a value in a column. Await it first.");
  }
  return Array.isArray(value) ? "list" : "string";
}

/** A value as text. Lists and plain objects are written as JSON. */
export function textOf(value: unknown): string {
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    return scalarType("timestamp", { zone: "UTC" }).format(value.getTime() * 1000, 0);
  }
  if (typeof value === "number") return scalarType("float").format(value, 0);
  if (Array.isArray(value)) return `[${value.map(jsonOf).join(",")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  if (typeof value.toString === "function" && value.toString !== Object.prototype.toString) return String(value);
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${jsonOf(item)}`)}}`;
}

function jsonOf(value: unknown): string {
  if (absent(value)) return "null";
  const isText =
    typeof value === "string" || value instanceof Date || (typeof value === "number" && !Number.isFinite(value));
  return isText ? JSON.stringify(textOf(value)) : textOf(value);
}

function numbersFrom(values: readonly unknown[], name: ScalarName): NumberVector {
  const slots = new NumberSlots(values.length);
  const cell = new Cell();
  const type = scalarType(name).suitedTo?.(values.find((value) => !absent(value))) ?? scalarType(name);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (absent(value)) slots.setMissing(row);
    else if (type.fromValue(value, cell)) slots.set(row, cell);
    else throw new WeirError("BAD_VALUE", `${quoted(textOf(value))} is not of type ${name}. Convert it, or give null.`);
  }
  return slots.finish(type);
}

function listsFrom(values: readonly unknown[]): ListVector {
  const items: unknown[] = [];
  const offsets = new Int32Array(values.length + 1);
  const valid = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const list = values[row];
    if (Array.isArray(list)) {
      for (const item of list) items.push(item);
      valid[row] = 1;
    } else if (!absent(list)) {
      throw new WeirError("BAD_VALUE", `${quoted(textOf(list))} is not a list. Wrap it in an array, or give null.`);
    }
    offsets[row + 1] = items.length;
  }
  return ListVector.fromOffsets(vectorFrom(items), offsets, tidyValidity(valid));
}

/** The one row of a column, repeated `length` times. */
export function repeatedRow(one: Column, length: number): Column {
  if (one instanceof NumberVector && one.has(0) && one.residual === null)
    return new NumberVector(one.dataType, constantFloats(one.values[0], length));
  return one.take(new Int32Array(length));
}
