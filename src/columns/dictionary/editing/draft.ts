import { rowRange } from "../../arrays/rows.js";
import type { Value } from "../../types/names.js";
import { CategoricalValue, sameLevels, withLevels } from "../../unify/categorical-value.js";
import { CategoricalVector, CodedColumn } from "../../vectors/coded-column.js";
import { Column } from "../../vectors/column.js";
import { appended } from "./append.js";
import { type Caster, casterOf } from "./fit.js";

/**
 * Applies a change that has been checked and cannot fail. Checking all parts of a write first makes the whole atomic.
 */
export type Commit = () => void;

/**
 * A writable column. Storage is immutable and freely shared, so single writes go to a log, which is folded into a copy
 * when the whole column is needed. That makes `set` and `push` take amortized constant time.
 */
export class Draft {
  private base: Column;
  /** The values written since `base` was last replaced, in order. */
  private log: Value[] = [];
  /** For each row that was written, its latest entry in the log. */
  private readonly written = new Map<number, number>();
  private pushed = 0;
  private cast: Caster | undefined;

  constructor(
    column: Column,
    private readonly name?: string,
  ) {
    this.base = column;
  }

  get length(): number {
    return this.base.length + this.pushed;
  }

  /** The column without the logged writes. Those never change its type or its `ordered` flag. */
  get kind(): Column {
    return this.base;
  }

  /** The column as it is now. Later writes do not show in it. */
  get column(): Column {
    if (this.log.length > 0) {
      const { base, written } = this;
      const rows = rowRange(0, this.length);
      for (const [row, entry] of written) rows[row] = base.length + entry;
      this.replace(rebuilt(appended(base, this.log, this.name), rows));
    }
    return this.base;
  }

  get(row: number): Value {
    const entry = this.written.get(row);
    return entry === undefined ? this.base.get(row) : detached(this.log[entry]);
  }

  /** The current rows, in time proportional to their number. New levels force a categorical to fold its log. */
  take(rows: Int32Array): Column {
    const { base, written } = this;
    if (this.log.length === 0 || base instanceof CategoricalVector) return this.column.take(rows);
    const values: Value[] = [];
    const sources = rows.map((row, i) => {
      const entry = written.get(row);
      return entry === undefined ? i : rows.length + values.push(this.log[entry]) - 1;
    });
    const stored = base.take(rows.map((row) => (row < base.length ? row : -1)));
    return values.length === 0 ? stored : appended(stored, values, this.name).take(sources);
  }

  replace(column: Column): void {
    this.base = column;
    this.log = [];
    this.written.clear();
    this.pushed = 0;
    this.cast = undefined;
  }

  /** Checks a write of one value to each of `rows`. Rows from `length` on, without gaps, make the column longer. */
  write(rows: ArrayLike<number>, values: Column | readonly unknown[]): Commit {
    const plain = values instanceof Column || values.length > MOST_LOGGED ? undefined : this.plain(values);
    if (plain !== undefined) return () => this.note(rows, plain);
    const { column } = this;
    const length = Array.from(rows).reduce((most, row) => Math.max(most, row + 1), column.length);
    const sources = rowRange(0, length);
    for (let i = 0; i < rows.length; i++) sources[rows[i]] = column.length + i;
    return this.rearrange(values, sources);
  }

  /** Checks an insertion of values before row `at`. */
  insert(at: number, values: Column | readonly unknown[]): Commit {
    const { length } = this;
    const added = rowRange(length, length + values.length);
    if (at === length) return this.write(added, values);
    const sources = rowRange(-values.length, length);
    sources.set(rowRange(0, at));
    sources.set(added, at);
    return this.rearrange(values, sources);
  }

  /** `sources` are rows of the column followed by `values`. */
  private rearrange(values: Column | readonly unknown[], sources: Int32Array): Commit {
    const tail = values instanceof Column ? values.snapshot() : (withLevels(values) ?? values);
    const next = rebuilt(appended(this.column, tail, this.name), sources);
    return () => this.replace(next);
  }

  /** The values, if writing them changes neither the column's type nor the order of its levels. */
  private plain(values: readonly unknown[]): Value[] | undefined {
    this.cast ??= casterKeeping(this.base);
    const plain = values.map(this.cast);
    return plain.every((value) => value !== undefined) ? plain : undefined;
  }

  private note(rows: ArrayLike<number>, values: readonly Value[]): void {
    for (const [i, value] of values.entries()) {
      this.written.set(rows[i], this.log.push(value) - 1);
      if (rows[i] === this.length) this.pushed++;
    }
    if (this.log.length > Math.max(MOST_LOGGED, this.base.length / 8)) this.replace(this.column);
  }
}

/** A write of more values than this skips the log, since copying the column then costs little in comparison. */
const MOST_LOGGED = 1024;

/** Takes the rows, and frees the text that was overwritten. A pool keeps its unused entries, as it may be shared. */
function rebuilt(column: Column, rows: Int32Array): Column {
  return column instanceof CodedColumn ? column.take(rows) : column.take(rows).compact();
}

function casterKeeping(column: Column): Caster {
  const cast = casterOf(column);
  if (!(column instanceof CategoricalVector)) return cast;
  const levels = column.isOrdered ? new Set([null, ...column.levels]) : undefined;
  // Values mostly come from one column, whose levels then need comparing only once.
  let alike: Column | undefined;
  return (value) => {
    if (value instanceof CategoricalValue) {
      if (value.isOrdered !== column.isOrdered) return undefined;
      if (value.type.pool !== alike && !sameLevels(value.type, column)) return undefined;
      alike = value.type.pool;
      return value.value;
    }
    const plain = cast(value);
    return plain === undefined || levels?.has(plain) === false ? undefined : plain;
  };
}

/** A list is handed out as a copy, like one that is read from storage. */
function detached(value: Value): Value {
  return Array.isArray(value) ? structuredClone(value) : value;
}
