import type { Column } from "../column.js";
import { grown } from "../rows.js";
import { vectorOf } from "../vector.js";
import { KeyDictionary, type KeyMode } from "./key-dictionary.js";
import { firstRows, IdCounter, ValueTable } from "./value-table.js";
import { WordTable } from "./word-table.js";

/**
 * Numbers the distinct rows of some key columns, batch after batch, in order of first appearance. Each column has a
 * dictionary of its own, and a row is then the short tuple of its ids. With no columns, every row has id 0.
 */
export class KeyTable {
  size = 0;
  private readonly dictionaries: KeyDictionary[];
  private readonly tuples = new WordTable();
  /** For each column, the dictionary id of each key. Unused with one column, whose ids are the table's. */
  private readonly parts: Int32Array[];

  constructor(width: number, mode: KeyMode) {
    this.dictionaries = Array.from({ length: width }, () => new KeyDictionary(mode));
    this.parts = this.dictionaries.map(() => new Int32Array(0));
  }

  /** Each row's id. Those from the previous `size` on are new. */
  encode(columns: readonly Column[], length = columns[0].length): Int32Array {
    const parts = this.dictionaries.map((dictionary, i) => dictionary.encode(columns[i]));
    if (parts.length === 1) {
      this.size = this.dictionaries[0].size;
      return parts[0];
    }
    const before = this.size;
    const ids = this.tupleIds(parts, length, true);
    const rows = firstRows(ids, before, this.size);
    for (const [i, part] of parts.entries()) {
      const stored = grown(this.parts[i], this.size);
      for (let k = 0; k < rows.length; k++) stored[before + k] = part[rows[k]];
      this.parts[i] = stored;
    }
    return ids;
  }

  /** Each row's id, or -1 for a key that was never encoded. Values of another kind never match. */
  find(columns: readonly Column[], length = columns[0].length): Int32Array {
    const parts = this.dictionaries.map((dictionary, i) => dictionary.find(columns[i]));
    return parts.length === 1 ? parts[0] : this.tupleIds(parts, length, false);
  }

  /** For each column, the values that the latest `encode` saw for the first time. */
  get fresh(): Column[] {
    return this.dictionaries.map((dictionary) => dictionary.fresh);
  }

  /** The key columns, with one row for each id. */
  keys(): Column[] {
    const values = this.dictionaries.map((dictionary) => dictionary.values());
    return values.length === 1 ? values : values.map((column, i) => column.take(this.parts[i].subarray(0, this.size)));
  }

  /**
   * Ends a `stored` table: now that types are certain, keys such as `1.0` and `1` may be equal. `merged` gives the final
   * id of each id, still in order of first appearance, and is `null` when no keys merge.
   */
  settle(): { keys: Column[]; merged: Int32Array | null; size: number } {
    const keys = this.keys();
    if (this.dictionaries.every((dictionary) => allDistinct(dictionary.values())))
      return { keys, merged: null, size: this.size };
    const byValue = new KeyTable(keys.length, "value");
    const merged = byValue.encode(keys);
    const rows = firstRows(merged, 0, byValue.size);
    return { keys: keys.map((column) => column.take(rows)), merged, size: byValue.size };
  }

  get byteLength(): number {
    const stored = this.parts.reduce((bytes, part) => bytes + part.byteLength, this.tuples.byteLength);
    return this.dictionaries.reduce((bytes, dictionary) => bytes + dictionary.byteLength, stored);
  }

  private tupleIds(parts: readonly Int32Array[], length: number, insert: boolean): Int32Array {
    const ids = new Int32Array(length);
    if (parts.length === 0) {
      if (insert && length > 0) this.size = 1;
      return this.size === 0 ? ids.fill(-1) : ids;
    }
    const { tuples } = this;
    const key = tuples.keyOf(parts.length);
    for (let row = 0; row < length; row++) {
      for (let i = 0; i < parts.length; i++) key[i] = parts[i][row];
      ids[row] = tuples.lookUp(parts.length, insert ? this.size : -1);
      if (ids[row] === this.size) this.size++;
    }
    return ids;
  }
}

function allDistinct(column: Column): boolean {
  const counter = new IdCounter();
  new ValueTable(counter).ids(vectorOf(column), true);
  return counter.size === column.length;
}

/** The rows of each id, in row order: those of id k are `rows[offsets[k]]` up to `rows[offsets[k + 1]]`. Skips id -1. */
export function rowsById(ids: Int32Array, size: number): { offsets: Int32Array; rows: Int32Array } {
  const offsets = new Int32Array(size + 1);
  for (let row = 0; row < ids.length; row++) if (ids[row] >= 0) offsets[ids[row]]++;
  for (let id = 1; id <= size; id++) offsets[id] += offsets[id - 1];
  const rows = new Int32Array(offsets[size]);
  for (let row = ids.length - 1; row >= 0; row--) if (ids[row] >= 0) rows[--offsets[ids[row]]] = row;
  return { offsets, rows };
}
