import { firstRows, gatherInts, rowRange, rowsWhere } from "../arrays/rows.js";
import type { Field } from "../batch/batch.js";
import { IdCounter } from "../hash/hash-table.js";
import { ValueTable } from "../hash/value-table.js";
import { concatColumns } from "../unify/concat.js";
import { CodedColumn, codesOf, PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { vectorOf } from "../vectors/vector.js";
import { DEFAULT_RULE } from "./pool-policy.js";

/**
 * Decides whether a column is pooled, from all of its parts in their final type: `add` each, then `store` each.
 * Counting gives up as soon as the rule's limit is passed.
 */
export class PoolDecision {
  private readonly counter = new IdCounter();
  private readonly table = new ValueTable(this.counter);
  private readonly firsts: Column[] = [];
  private readonly limit: number;
  private decided: { pool: Column; entries: Int32Array } | undefined;

  /** `type` is any part of the column, and `rows` is the length of all of it. */
  constructor(field: Field, type: Column, rows: number) {
    const { fraction, limit, anyType } = field.pool ?? DEFAULT_RULE;
    const applies = type.type === "string" || (anyType && type.type !== "null" && type.dataType.storage === "fixed");
    const underFraction = fraction === Infinity ? Infinity : Math.ceil(Number((fraction * rows).toPrecision(15))) - 1;
    this.limit = applies ? Math.min(limit, underFraction) : -1;
  }

  /** Whether the column is pooled, going by the parts added so far. Once false it stays so. */
  get isPooled(): boolean {
    return this.counter.size - (this.counter.missing < 0 ? 0 : 1) <= this.limit;
  }

  get byteLength(): number {
    return this.table.byteLength * 2;
  }

  add(whole: Column): void {
    const part = this.isPooled && hasSmallPool(whole) ? whole.take(firstUses(whole)) : whole;
    for (let start = 0; this.isPooled && (start < part.length || this.firsts.length === 0); start += STEP) {
      const vector = vectorOf(
        part.length <= STEP ? part : part.take(rowRange(start, Math.min(start + STEP, part.length))),
      );
      const before = this.counter.size;
      const rows = firstRows(this.table.ids(vector, true), before, this.counter.size);
      if (rows.length > 0 || this.firsts.length === 0) this.firsts.push(vector.take(rows).compact());
    }
  }

  /** A part in the storage that was decided on. All pooled parts share one pool, in order of first appearance. */
  store(part: Column): Column {
    if (!this.isPooled) return part instanceof CodedColumn && !part.isPooled ? part : vectorOf(part);
    const { pool, entries } = this.decide();
    const codesFor = (values: Column) =>
      codesOf(gatherInts(entries, this.table.ids(vectorOf(values), false), -1), pool.length);
    if (!hasSmallPool(part)) return new PooledVector(codesFor(part), pool);
    return new PooledVector(codesFor(part.pool), pool).take(part.entries());
  }

  private decide(): { pool: Column; entries: Int32Array } {
    const { size, missing } = this.counter;
    this.decided ??= {
      pool: concatColumns(this.firsts).take(rowsWhere(size, (id) => id !== missing)),
      entries: rowRange(0, size).map((id) => (id === missing ? -1 : missing >= 0 && id > missing ? id - 1 : id)),
    };
    return this.decided;
  }
}

/** The rows counted between checks of the limit. */
const STEP = 1 << 14;

/** Whether looking up a part's pool is less work than looking up its rows. */
function hasSmallPool(part: Column): part is PooledVector {
  return part instanceof PooledVector && part.pool.length < part.length;
}

/** The row in which each code first occurs. */
function firstUses({ codes, pool }: PooledVector): Int32Array {
  const seen = new Uint8Array(pool.length + 1);
  const rows = new Int32Array(seen.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    if (seen[codes[row]] === 0) rows[count++] = row;
    seen[codes[row]] = 1;
  }
  return rows.subarray(0, count);
}
