import { firstRows, gatherInts, rowRange } from "../arrays/rows.js";
import { spellingOf, typeFor } from "../text/inference-state.js";
import { isPlainInts } from "../text/plain-ints.js";
import { TextColumn, textBehind } from "../text/text-column.js";
import { concatColumns } from "../unify/concat.js";
import { conform, widen } from "../unify/widen.js";
import { CodedColumn } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { COLUMN_OVERHEAD } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { valueType, vectorOf } from "../vectors/vector.js";
import { IdCounter } from "./hash-table.js";
import type { SharedValues } from "./value-table.js";
import { distinctIds, ValueTable } from "./value-table.js";

/**
 * How keys are told apart before the input has ended and their type is certain.
 *
 * - `stored`: undecoded text goes by its bytes, so `1.0` and `1` differ for now, and are merged at the end if the column
 *   turns out numeric. It is exact, and needs no parsing. For stages that give their results at the end.
 * - `value`: by value in the widest type so far. For stages that must answer each batch at once.
 */
export type KeyMode = "stored" | "value";

/** Numbers the distinct values of one key column, batch after batch, in order of first appearance. */
export class KeyDictionary {
  /** The values that the latest `encode` saw for the first time. */
  fresh: Column = NumberVector.missing(0);
  private counter = new IdCounter();
  /** One table for each kind of value, since the date 1970-01-02 is not the number 1. */
  private tables = new Map<string, ValueTable>();
  /** The first occurrence of each id. */
  private chunks: Column[] = [];
  private chunkBytes = 0;
  /** Whether `chunks` is the one column that `values` gives. */
  private isJoined = false;
  /** No rows, in the widest type so far. */
  private type: Column | undefined;
  /** The ids of the latest pool's codes, as far as they have been seen. */
  private coded: { pool: Column; ids: Int32Array } | undefined;

  constructor(private readonly mode: KeyMode) {}

  get size(): number {
    return this.counter.size;
  }

  get byteLength(): number {
    return [...this.tables.values()].reduce((bytes, table) => bytes + table.byteLength, this.chunkBytes);
  }

  /** Each row's id. Missing is a key like any other. */
  encode(column: Column): Int32Array {
    const keys = this.mode === "value" ? this.widened(column) : column;
    this.isJoined = false;
    const before = this.size;
    const ids = keys instanceof CodedColumn ? this.codedIds(keys) : this.plainIds(keys, true);
    if (this.size === before && this.fresh.length === 0 && bringsNoType(keys, this.fresh)) return ids;
    const fresh =
      this.size - before === ids.length ? keys.compact() : sampleOf(keys, firstRows(ids, before, this.size));
    this.fresh = fresh;
    if (fresh.length > 0) {
      this.chunks.push(fresh);
      this.chunkBytes += fresh.byteLength + COLUMN_OVERHEAD;
    } else if (this.mode === "stored") this.type = widen(this.type, fresh);
    return ids;
  }

  /** Each row's id, or -1 for a value that was never encoded. */
  find(column: Column): Int32Array {
    if (!(column instanceof CodedColumn) || column.pool.length > column.length) return this.plainIds(column, false);
    return gatherInts(this.plainIds(column.pool, false), column.entries(), this.counter.missing);
  }

  /** The value of each id, in the type that holds them all. */
  values(): Column {
    if (!this.isJoined) this.chunks = [concatColumns(this.type ? [...this.chunks, this.type] : this.chunks)];
    this.isJoined = true;
    return this.chunks[0];
  }

  /** Whether two ids have the same value, in the type that holds them all. */
  get hasEqualValues(): boolean {
    // This spares a count of distinct integers the joining of its values.
    if (this.tables.size === 1 && this.chunks.length > 1 && this.chunks.every(isPlainInts)) return false;
    const values = this.values();
    // One table has told the values apart just as they will be, unless it went by text that is read as something else.
    if (this.tables.size === 1 && (values.type === "string" || !textBehind(values) || isPlainInts(values)))
      return false;
    return distinctIds(vectorOf(values)).count < values.length;
  }

  share(): SharedDictionary {
    return { missing: this.counter.missing, tables: [...this.tables].map(([kind, table]) => [kind, table.share()]) };
  }

  adopt({ missing, tables }: SharedDictionary): void {
    this.counter.missing = missing;
    this.tables = new Map(tables.map(([kind, shared]) => [kind, new ValueTable(this.counter).adopt(shared)]));
  }

  free(): void {
    for (const table of this.tables.values()) table.free();
  }

  private plainIds(column: Column, insert: boolean): Int32Array {
    const asTyped = this.mode === "stored" && column instanceof TextColumn;
    const vector = asTyped ? column.cells : vectorOf(column);
    const kind = asTyped ? spellingOf(column.format) : vector.dataType.kind;
    const table =
      this.tables.get(kind) ??
      new ValueTable(this.counter, asTyped && typeFor(column.format.parsers, column.format.head) === "int");
    this.tables.set(kind, table);
    return table.ids(vector, insert);
  }

  /** Looks each code up once, on first sight, so that pooled keys are grouped without hashing. */
  private codedIds({ codes, pool }: CodedColumn): Int32Array {
    if (this.coded?.pool !== pool) this.coded = { pool, ids: new Int32Array(pool.length + 1).fill(UNSEEN) };
    const known = this.coded.ids;
    const fresh: number[] = [];
    for (let row = 0; row < codes.length; row++) {
      if (known[codes[row]] === UNSEEN) known[codes[row]] = fresh.push(codes[row] - 1);
    }
    const freshIds = this.plainIds(pool.take(Int32Array.from(fresh)), true);
    for (const [i, entry] of fresh.entries()) known[entry + 1] = freshIds[i];
    const ids = new Int32Array(codes.length);
    for (let row = 0; row < codes.length; row++) ids[row] = known[codes[row]];
    return ids;
  }

  /** The column in the widest type so far. When that changes kind, the known keys are read again and keep their ids. */
  private widened(column: Column): Column {
    const before = this.type;
    this.type = widen(before, column);
    if (before !== undefined && valueType(before).kind !== valueType(this.type).kind) {
      const { size } = this;
      this.counter = new IdCounter();
      this.tables = new Map();
      this.coded = undefined;
      this.isJoined = false;
      this.reassign(this.values(), size);
    }
    return conform(column, this.type);
  }

  /** Keys may become equal, as `NA` and `null` do once numbers follow. The later one's id is then left unused. */
  private reassign(values: Column, size: number): void {
    const { ids } = distinctIds(vectorOf(values));
    let start = 0;
    for (let row = 0, next = 0; row <= size; row++) {
      if (row < size && ids[row] === next) next++;
      else {
        this.counter.size = start;
        this.plainIds(values.take(rowRange(start, row)), true);
        start = row + 1;
      }
    }
    this.counter.size = size;
  }
}

export interface SharedDictionary {
  readonly missing: number;
  readonly tables: readonly (readonly [kind: string, table: SharedValues])[];
}

const UNSEEN = -1;

function sampleOf(keys: Column, rows: Int32Array): Column {
  return (keys instanceof TextColumn ? keys.sample(rows) : keys.take(rows)).compact();
}

/** Whether a column is typed just as one before it was. Most batches of a key with few values are. */
function bringsNoType(keys: Column, before: Column): boolean {
  if (!(keys instanceof TextColumn && before instanceof TextColumn) || keys.format !== before.format) return false;
  const [now, then] = [keys.parent ? keys.inference : keys.context, before.inference];
  return (
    now.ruledOut === then.ruledOut && now.seen === then.seen && now.isWide === then.isWide && now.kinds === then.kinds
  );
}
