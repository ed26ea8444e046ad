import { checkOptions } from "../../errors/options.js";
import { type ColumnLike, columnOf } from "../batch/batch.js";
import type { Value } from "../types/names.js";
import { PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { concatKeeping, pooledOf, pooledOver } from "./editing/append.js";
import { type CodeWidth, EditableColumn } from "./editing/editable-column.js";
import { fitted } from "./editing/fit.js";
import { givenCodes, givenPool } from "./editing/given-codes.js";

export interface PooledOptions {
  /** The pool to start from: a list of distinct values, or another pooled column, whose pool is then shared. */
  readonly pool?: ColumnLike;
  /** The least bits in a code. By default codes are as narrow as the pool allows. */
  readonly codeWidth?: CodeWidth;
}

/**
 * A column stored as small codes into a pool of its distinct values. That is storage only: it has the type of its
 * values, and every verb treats it as the plain column.
 *
 * @example
 * const bases = Pooled.from(["AT", "GC", "AT"]).push("GC");
 * bases.pool; // ["AT", "GC"]
 * bases.codes; // Uint8Array [1, 2, 1, 2]
 */
export class Pooled extends EditableColumn<Pooled> {
  private constructor(values: ColumnLike = [], options: PooledOptions = {}) {
    checkOptions("Pooled.from", options, ["pool", "codeWidth"]);
    const column = columnOf(values);
    const pool = options.pool === undefined ? undefined : poolOf(options.pool);
    super(pool ? pooledOver(pool, fitted(column.toArray(), pool, undefined)) : pooledOf(column), options.codeWidth);
  }

  /** Pools any iterable or column. Given a pooled column, it shares that one's pool. */
  static from(values?: ColumnLike, options?: PooledOptions): Pooled {
    return new Pooled(values, options);
  }

  /** A column of codes into a pool, or into another column's: 1 for the first entry, and 0 or `null` for missing. */
  static fromCodes(
    codes: Iterable<number | null>,
    pool: ColumnLike,
    options: Omit<PooledOptions, "pool"> = {},
  ): Pooled {
    checkOptions("Pooled.fromCodes", options, ["codeWidth"]);
    const entries = poolOf(pool);
    return new Pooled(new PooledVector(givenCodes(codes, entries.length), entries), options);
  }

  override get isPooled(): boolean {
    return true;
  }

  /** The distinct values in the order they came, unused ones included. Columns that share a pool give the same array. */
  get pool(): readonly Value[] {
    const { pool } = this.snapshot();
    const values = shownPools.get(pool) ?? Object.freeze(pool.toArray());
    shownPools.set(pool, values);
    return values;
  }

  override get levels(): Value[] {
    return this.snapshot().withoutUnused().pool.levels;
  }

  /** Drops the pool entries that no row uses, and narrows the codes to fit. */
  override compact(): this {
    this.draft.replace(this.snapshot().withoutUnused());
    this.leastWidth = 8;
    return this;
  }

  /** A new pooled column of a pure function's results. It is called once for each used pool entry; missing stays so. */
  map(pure: (value: NonNullable<Value>) => unknown): Pooled {
    const used = this.snapshot().withoutUnused();
    const results = columnOf(used.pool.toArray().map((value) => (value === null ? null : pure(value))));
    return this.like(pooledOf(results).take(used.entries()));
  }

  /** A new pooled column of these rows and then the others', whether those are pooled or not. */
  concat(...others: ColumnLike[]): Pooled {
    return this.like(others.map(columnOf).reduce(concatKeeping, this.snapshot()));
  }

  /** @internal */
  override snapshot(): PooledVector {
    return pooledOf(this.draft.column);
  }

  /** @internal */
  protected like(column: Column): Pooled {
    return new Pooled(column, { codeWidth: this.leastWidth });
  }
}

const shownPools = new WeakMap<Column, readonly Value[]>();

function poolOf(given: ColumnLike): Column {
  const column = columnOf(given);
  return column instanceof PooledVector ? column.pool : givenPool(column, "pool entry");
}
