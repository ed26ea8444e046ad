import { rowRange } from "../arrays/rows.js";
import type { Column } from "../vectors/column.js";
import { KeyDictionary, type KeyMode } from "./key-dictionary.js";
import { IdCounter, tupleIds, WordTable } from "./word-table.js";

/**
 * Numbers the distinct rows of some key columns, batch after batch, in order of first appearance. Each column has a
 * dictionary of its own, and a row is then the short tuple of its ids. With no columns, every row has id 0.
 */
export class KeyTable {
  private readonly dictionaries: KeyDictionary[];
  private readonly counter = new IdCounter();
  /** Unused with one column, whose ids are the table's. */
  private readonly tuples = new WordTable(this.counter);

  constructor(width: number, mode: KeyMode) {
    this.dictionaries = Array.from({ length: width }, () => new KeyDictionary(mode));
  }

  get size(): number {
    return (this.dictionaries.length === 1 ? this.dictionaries[0] : this.counter).size;
  }

  /** Each row's id. Those from the previous `size` on are new. */
  encode(columns: readonly Column[], length = columns[0].length): Int32Array {
    const parts = this.dictionaries.map((dictionary, i) => dictionary.encode(columns[i]));
    return this.combined(parts, length, true);
  }

  /** Each row's id, or -1 for a key that was never encoded. Values of another kind never match. */
  find(columns: readonly Column[], length = columns[0].length): Int32Array {
    const parts = this.dictionaries.map((dictionary, i) => dictionary.find(columns[i]));
    return this.combined(parts, length, false);
  }

  /** For each column, the values that the latest `encode` saw for the first time. */
  get fresh(): Column[] {
    return this.dictionaries.map((dictionary) => dictionary.fresh);
  }

  /** The key columns of some ids, or with one row for each id. */
  keys(ids?: Int32Array): Column[] {
    const values = this.dictionaries.map((dictionary) => dictionary.values());
    if (values.length === 1) return ids ? [values[0].take(ids)] : values;
    const chosen = ids ?? rowRange(0, this.size);
    return values.map((column, i) => column.take(this.tuples.wordsOf(chosen, i, values.length)));
  }

  /** The `size` of a `stored` table under the types so far, by which keys such as `1.0` and `1` may be equal. */
  get finalSize(): number {
    if (!this.dictionaries.some((dictionary) => dictionary.hasEqualValues)) return this.size;
    const byValue = new KeyTable(this.dictionaries.length, "value");
    byValue.encode(this.keys());
    return byValue.size;
  }

  get byteLength(): number {
    return this.dictionaries.reduce((bytes, dictionary) => bytes + dictionary.byteLength, this.tuples.byteLength);
  }

  private combined(parts: readonly Int32Array[], length: number, insert: boolean): Int32Array {
    if (parts.length > 0) return parts.length === 1 ? parts[0] : tupleIds(this.tuples, parts, insert);
    if (insert && length > 0) this.counter.size = 1;
    return new Int32Array(length).fill(this.size - 1);
  }
}
