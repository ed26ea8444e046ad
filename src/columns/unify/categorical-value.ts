import { quoted, WeirError } from "../../errors/weir-error.js";
import type { Value } from "../types/names.js";
import type { CategoricalVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { textOf, vectorFrom } from "../vectors/vector.js";
import { concatColumns } from "./concat.js";

/**
 * One value of a categorical, which knows its levels. A column that is built from such values keeps them all.
 *
 * @example
 * const size = Categorical.from(["S", "L"], { levels: ["S", "M", "L"], ordered: true }).value(0);
 * size.compare("M"); // -1
 */
export class CategoricalValue {
  /** @internal */
  readonly type: CategoricalVector;
  /** The 1-based position of the value among the levels. */
  readonly levelCode: number;

  /** @internal */
  constructor(column: CategoricalVector, levelCode: number) {
    this.type = column.withCodes(new Uint8Array(0));
    this.levelCode = levelCode;
  }

  get value(): Value {
    return this.type.pool.get(this.levelCode - 1);
  }

  get levels(): Value[] {
    return this.type.levels;
  }

  get isOrdered(): boolean {
    return this.type.isOrdered;
  }

  /** Compares by value, whatever the levels. */
  equals(other: CategoricalValue | Value): boolean {
    const value = other instanceof CategoricalValue ? other.value : other;
    return this.value === value || Object.is(this.value, value);
  }

  /** -1, 0 or 1 by level order. The value must be ordered, and `other` one of its levels or a value with the same. */
  compare(other: CategoricalValue | Value): number {
    if (!this.isOrdered || (other instanceof CategoricalValue && !other.isOrdered)) {
      throw new WeirError("TYPE_MISMATCH", "an unordered categorical has no greater or less. Call setOrdered() first.");
    }
    if (other instanceof CategoricalValue) {
      if (sameLevels(this.type, other.type)) return Math.sign(this.levelCode - other.levelCode);
      throw new WeirError("TYPE_MISMATCH", "categoricals compare only over the same levels. Call setLevels() first.");
    }
    const index = this.levels.indexOf(other);
    if (index >= 0) return Math.sign(this.levelCode - 1 - index);
    throw new WeirError("BAD_VALUE", `${quoted(textOf(other))} is not a level. Compare with one of the levels.`);
  }

  toString(): string {
    return textOf(this.value);
  }

  toJSON(): Value {
    return this.value;
  }

  /** Refuses to become a number: `<` would compare the text, and silently give a wrong answer. */
  [Symbol.toPrimitive](hint: string): Value {
    if (hint !== "number") return hint === "string" ? this.toString() : this.value;
    throw new WeirError("TYPE_MISMATCH", "a categorical value is not a number. Use compare(), value or levelCode.");
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `CategoricalValue ${quoted(this.toString())} (${this.levelCode} of ${this.type.pool.length})`;
  }
}

export function sameLevels(a: CategoricalVector, b: CategoricalVector): boolean {
  if (a.pool === b.pool) return true;
  return a.pool.length === b.pool.length && a.levels.every((level, i) => Object.is(level, b.pool.get(i)));
}

/** A categorical of the values if any of them knows its levels, with all of those levels united. */
export function withLevels(values: readonly unknown[]): Column | undefined {
  if (!values.some((value) => value instanceof CategoricalValue)) return undefined;
  const types = new Map<Column, CategoricalVector>();
  for (const value of values) {
    if (value instanceof CategoricalValue && types.get(value.type.pool)?.isOrdered !== false) {
      types.set(value.type.pool, value.type);
    }
  }
  const plain = values.map((value) => (value instanceof CategoricalValue ? value.value : value));
  return concatColumns([...types.values(), vectorFrom(plain)]);
}
