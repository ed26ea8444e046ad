import { rowRange } from "../arrays/rows.js";
import type { Column } from "../vectors/column.js";
import { Combinations } from "./combinations.js";
import type { SharedDictionary } from "./key-dictionary.js";
import { KeyDictionary, type KeyMode } from "./key-dictionary.js";
import type { SharedTuples } from "./tuples.js";
import { Tuples } from "./tuples.js";

/**
 * Numbers the distinct rows of some key columns, batch after batch, in order of first appearance. Each column has a
 * dictionary of its own, and a row is then the short tuple of its ids. With no columns, every row has id 0.
 */
export class KeyTable {
  private readonly dictionaries: KeyDictionary[];
  private readonly tuples = new Tuples();
  private readonly combinations = new Combinations();

  constructor(width: number, mode: KeyMode) {
    this.dictionaries = Array.from({ length: width }, () => new KeyDictionary(mode));
  }

  get size(): number {
    return (this.dictionaries.length === 1 ? this.dictionaries[0] : this.tuples).size;
  }

  /** Each row's id. Those from the previous `size` on are new. */
  encode(columns: readonly Column[], length = columns[0].length): Int32Array {
    const parts = this.dictionaries.map((dictionary, i) => dictionary.encode(columns[i]));
    const sizes = this.dictionaries.map(({ size }) => size);
    if (parts.length < 2) return parts[0] ?? this.tuples.encode(parts, sizes, length);
    return this.combinations.ids(parts, sizes, (own) => this.tuples.encode(own, sizes, own[0].length));
  }

  /** Each row's id, or -1 for a key that was never encoded. Values of another kind never match. */
  find(columns: readonly Column[], length = columns[0].length): Int32Array {
    const parts = this.dictionaries.map((dictionary, i) => dictionary.find(columns[i]));
    return parts.length === 1 ? parts[0] : this.tuples.find(parts, length);
  }

  /** For each column, the values that the latest `encode` saw for the first time. */
  get fresh(): Column[] {
    return this.dictionaries.map((dictionary) => dictionary.fresh);
  }

  /** The distinct values of each column. */
  values(): Column[] {
    return this.dictionaries.map((dictionary) => dictionary.values());
  }

  /** The key columns of some ids, or with one row for each id. They are taken from `values`, which may be copies. */
  keys(ids?: Int32Array, values = this.values()): Column[] {
    if (values.length === 1) return ids ? [values[0].take(ids)] : values;
    const chosen = ids ?? rowRange(0, this.size);
    return values.map((column, i) => column.take(this.tuples.itemsOf(chosen, i)));
  }

  /** The `size` of a `stored` table under the types so far, by which keys such as `1.0` and `1` may be equal. */
  get finalSize(): number {
    if (!this.dictionaries.some((dictionary) => dictionary.hasEqualValues)) return this.size;
    const byValue = new KeyTable(this.dictionaries.length, "value");
    byValue.encode(this.keys());
    const { size } = byValue;
    byValue.free();
    return size;
  }

  get byteLength(): number {
    return this.parts.reduce((bytes, part) => bytes + part.byteLength, 0);
  }

  /** The table as plain data, from which another thread can make one to `find` keys in. */
  share(): SharedKeys {
    return { dictionaries: this.dictionaries.map((dictionary) => dictionary.share()), tuples: this.tuples.share() };
  }

  static adopting({ dictionaries, tuples }: SharedKeys): KeyTable {
    const table = new KeyTable(dictionaries.length, "value");
    for (const [i, shared] of dictionaries.entries()) table.dictionaries[i].adopt(shared);
    table.tuples.adopt(tuples);
    return table;
  }

  /** Gives the memory back at once. The table is then of no use. */
  free(): void {
    for (const part of this.parts) part.free();
  }

  private get parts() {
    return [...this.dictionaries, this.tuples, this.combinations];
  }
}

export interface SharedKeys {
  readonly dictionaries: readonly SharedDictionary[];
  readonly tuples: SharedTuples;
}
