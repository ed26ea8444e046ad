import { type InspectOptions, inspect } from "node:util";
import { rowRange } from "../arrays/rows.js";
import type { DataType } from "../types/data-type.js";
import { dataType, isScalar } from "../types/index.js";
import type { TypeName, Value } from "../types/names.js";
import { Cell } from "../types/scalar-type.js";

/**
 * A run of values of one type. Extend it with `type`, `length`, `get` and `take` to bring a column of your own.
 *
 * @example
 * const price = batch.column("price");
 * price.type; // "float"
 * price.get(0); // 1.5
 */
export abstract class Column {
  abstract readonly type: TypeName;
  abstract readonly length: number;

  /** @internal The type with its parameters, and all that it can do. */
  get dataType(): DataType<TypeName> {
    return dataType(this.type);
  }

  /** The value in a 0-based row, or `null` where it is missing. */
  abstract get(row: number): Value;

  /** The given rows, in the given order. Row -1 gives a missing value. `rows` may be kept: do not change it later. */
  abstract take(rows: Int32Array): Column;

  /** @internal The rows from `start` up to but not including `end`, as views where the storage allows that. */
  window(start: number, end: number): Column {
    return this.take(rowRange(start, end));
  }

  /** The same values in plain storage: parsed if they were text, looked up if they were pooled. */
  decode(): Column {
    return this;
  }

  /** @internal Whether any of its memory lies in the kernels' heap, where it is reused once its block has ended. */
  get isBorrowed(): boolean {
    return false;
  }

  /** The same values, holding on to no more memory than they need. */
  compact(): Column {
    return this;
  }

  /** @internal The values as they are now, in storage that no later write changes. */
  snapshot(): Column {
    return this;
  }

  /** About how many bytes the column keeps alive. */
  get byteLength(): number {
    return this.length * 8;
  }

  /** Whether the values are stored as codes into a pool. */
  get isPooled(): boolean {
    return false;
  }

  /** Whether this is a categorical whose levels have a meaningful order. */
  get isOrdered(): boolean {
    return false;
  }

  /** A categorical's levels; for any other column, the distinct values in sorted order. Never includes missing. */
  get levels(): Value[] {
    const distinct = new Map<Value, Value>();
    for (const value of this) if (value !== null) distinct.set(Array.isArray(value) ? listKey(value) : value, value);
    return [...distinct.values()].sort(orderOf(this.dataType));
  }

  toArray(): Value[] {
    return Array.from({ length: this.length }, (_, row) => this.get(row));
  }

  toJSON(): Value[] {
    return this.toArray();
  }

  *[Symbol.iterator](): IterableIterator<Value> {
    for (let row = 0; row < this.length; row++) yield this.get(row);
  }

  /** @internal What `console.log` shows: the type and the first values, and not the storage. */
  [inspect.custom](_depth: number, options: InspectOptions): string {
    const first = Array.from({ length: Math.min(this.length, 20) }, (_, row) => this.get(row));
    const values = inspect(Object.assign(first, { length: this.length }), { ...options, maxArrayLength: 20 });
    const levels =
      this.type === "categorical" ? ` ${this.isOrdered ? "ordered " : ""}levels ${inspect(this.levels, options)}` : "";
    return `${this.isPooled ? "pooled " : ""}${this.type}(${this.length}) ${values}${levels}`;
  }
}

export type Row = Record<string, Value>;

/** Spelled values do not order as their text does: `.5Z` sorts before `Z`. */
function orderOf(type: DataType<TypeName>): (a: Value, b: Value) => number {
  if (!isScalar(type) || !type.isSpelled) return compareValues;
  const [x, y] = [new Cell(), new Cell()];
  return (a, b) =>
    type.fromValue(a, x) && type.fromValue(b, y) ? x.value - y.value || x.residual - y.residual : compareValues(a, b);
}

/** Orders two values of one type as `sort` does: text by code point, then `NaN`, then missing. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === "string" && typeof b === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = compareValues(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Text that is equal exactly when two lists of one type are. */
export function listKey(list: Value[]): string {
  const item = (value: Value) =>
    Array.isArray(value) ? listKey(value) : typeof value === "string" ? JSON.stringify(value) : String(value);
  return `[${list.map(item).join(",")}]`;
}

/** The bytes of the JS objects around a column's data, which outweigh the data in a batch of few rows. */
export const COLUMN_OVERHEAD = 400;
