import { positionIn } from "../arrays/positions.js";
import type { DataType } from "../types/data-type.js";
import type { TypeName, Value } from "../types/names.js";
import { Column } from "./column.js";

/** Code 0 is missing, and code k is entry k - 1 of the pool. */
export type Codes = Uint8Array | Uint16Array | Uint32Array;

/** Zeroed codes of the narrowest width that can number `entries` pool entries. */
export function allocateCodes(length: number, entries: number): Codes {
  return entries <= 0xff
    ? new Uint8Array(length)
    : entries <= 0xffff
      ? new Uint16Array(length)
      : new Uint32Array(length);
}

/** Codes for 0-based pool entries, with -1 for missing. */
export function codesOf(entries: Int32Array, poolSize: number): Codes {
  const codes = allocateCodes(entries.length, poolSize);
  for (let row = 0; row < entries.length; row++) codes[row] = entries[row] + 1;
  return codes;
}

/** Codes plus a pool of distinct values, none missing: the storage that pooled and categorical columns share. */
export abstract class CodedColumn extends Column {
  abstract readonly codes: Codes;
  abstract readonly pool: Column;

  /** A column of the same kind over other codes, and perhaps another pool. */
  abstract withCodes(codes: Codes, pool?: Column): CodedColumn;

  get length(): number {
    return this.codes.length;
  }

  get(position: number): Value {
    const row = positionIn(this.length, position);
    const code = this.codes[row];
    return code === 0 ? null : this.pool.get(code - 1);
  }

  take(rows: Int32Array): CodedColumn {
    const { codes } = this;
    const taken = allocateCodes(rows.length, this.pool.length);
    for (let i = 0; i < rows.length; i++) taken[i] = rows[i] < 0 ? 0 : codes[rows[i]];
    return this.withCodes(taken);
  }

  /** Each row's 0-based pool entry, and -1 where it is missing: a selection for `take` on the pool. */
  entries(): Int32Array {
    const { codes } = this;
    const entries = new Int32Array(codes.length);
    for (let row = 0; row < codes.length; row++) entries[row] = codes[row] - 1;
    return entries;
  }

  /** The same values over a pool without the entries that no row uses. */
  withoutUnused(): CodedColumn {
    const { codes, pool } = this;
    const renumbered = new Int32Array(pool.length + 1);
    for (let row = 0; row < codes.length; row++) renumbered[codes[row]] = 1;
    renumbered[0] = 0;
    const used: number[] = [];
    for (let code = 1; code <= pool.length; code++) if (renumbered[code] === 1) renumbered[code] = used.push(code - 1);
    if (used.length === pool.length) return this;
    const narrowed = allocateCodes(codes.length, used.length);
    for (let row = 0; row < codes.length; row++) narrowed[row] = renumbered[codes[row]];
    return this.withCodes(narrowed, pool.take(Int32Array.from(used)).compact());
  }

  override compact(): CodedColumn {
    return this.withOwnedPool();
  }

  /** Columns that share a pool go on sharing it, unless it is borrowed. */
  withOwnedPool(): CodedColumn {
    return this.pool.isBorrowed ? this.withCodes(this.codes, this.pool.compact()) : this;
  }

  override get isBorrowed(): boolean {
    return this.pool.isBorrowed;
  }

  override decode(): Column {
    return this.pool.decode().take(this.entries());
  }

  override get byteLength(): number {
    return this.codes.byteLength + this.pool.byteLength;
  }
}

/** Pooled is storage only: the column has its pool's type, and behaves as the plain column would. */
export class PooledVector extends CodedColumn {
  constructor(
    readonly codes: Codes,
    readonly pool: Column,
  ) {
    super();
  }

  get type(): TypeName {
    return this.pool.type;
  }

  override get dataType(): DataType<TypeName> {
    return this.pool.dataType;
  }

  override get isPooled(): boolean {
    return true;
  }

  withCodes(codes: Codes, pool = this.pool): PooledVector {
    return new PooledVector(codes, pool);
  }

  override compact(): CodedColumn {
    const used = this.pool.length > this.length ? this.withoutUnused() : this;
    return used.withOwnedPool();
  }
}

/** Categorical is a type: the pool is the levels, and their order, the unused ones and `ordered` are all data. */
export class CategoricalVector extends CodedColumn {
  readonly type = "categorical";

  constructor(
    readonly codes: Codes,
    readonly pool: Column,
    private readonly ordered = false,
  ) {
    super();
  }

  override get isOrdered(): boolean {
    return this.ordered;
  }

  override get levels(): Value[] {
    return this.pool.toArray();
  }

  withCodes(codes: Codes, pool = this.pool): CategoricalVector {
    return new CategoricalVector(codes, pool, this.ordered);
  }
}
