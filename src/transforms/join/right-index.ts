import { gatherInts, hasAbsent, rowsById, type Validity } from "../../columns/arrays/rows.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import type { Column } from "../../columns/vectors/column.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import type { SharedIndex } from "../../stream/operator.js";

/** Matching rows of the two sides. Row -1 stands for no match. */
interface Pairs {
  /** `null` for every row once, in order. */
  readonly left: Int32Array | null;
  readonly right: Int32Array;
}

/** The rows of a join's right side, by key. */
export class RightIndex {
  private constructor(
    private readonly table: KeyTable,
    /** The rows of each key. `null` when no key repeats, so that a key's id is its row. */
    private readonly groups: SharedIndex["groups"],
    /** What was learnt of the keys while indexing, which saves another pass over them. */
    readonly facts?: SharedIndex["facts"],
  ) {}

  static over(keys: readonly Column[]): RightIndex {
    const table = new KeyTable(keys.length, "value");
    return RightIndex.of(table, table.encode(keys.map(vectorOf)));
  }

  /** `ids` are those of the rows in `table`. They may be left out if no key repeats. */
  static of(table: KeyTable, ids: Int32Array, facts?: SharedIndex["facts"]): RightIndex {
    return new RightIndex(table, table.size >= ids.length ? null : rowsById(ids, table.size), facts);
  }

  static adopting({ keys, groups, facts }: SharedIndex): RightIndex {
    return new RightIndex(KeyTable.adopting(keys), groups, facts);
  }

  share(): SharedIndex {
    return { keys: this.table.share(), groups: this.groups, facts: this.facts };
  }

  free(): void {
    this.table.free();
  }

  /** The id of each row's key, or -1 where it has no match or is not `matchable`. */
  find(keys: readonly Column[], matchable: Validity): Int32Array {
    const ids = this.table.find(keys);
    if (matchable !== null) for (let row = 0; row < ids.length; row++) if (matchable[row] === 0) ids[row] = -1;
    return ids;
  }

  /** The total number of matches for ids from `find`. */
  countPairs(ids: Int32Array): number {
    const offsets = this.groups?.offsets;
    let count = 0;
    for (const id of ids) if (id >= 0) count += offsets ? offsets[id + 1] - offsets[id] : 1;
    return count;
  }

  /** The matches for ids from `find`, in left and then right order: at most `size` at a time, and once at least. */
  *pairs(ids: Int32Array, keepsUnmatched: boolean, size: number): Iterable<Pairs> {
    if (this.groups !== null) {
      const unmatched = keepsUnmatched ? ids.length - matchedRows(ids).length : 0;
      yield* manyPairs(ids, this.groups, keepsUnmatched, this.countPairs(ids) + unmatched, size);
    } else if (keepsUnmatched || !hasAbsent(ids)) yield { left: null, right: ids };
    else {
      const left = matchedRows(ids);
      yield { left, right: gatherInts(ids, left, -1) };
    }
  }
}

export function matchedRows(ids: Int32Array, isMatched = true): Int32Array {
  const rows = beside(Int32Array, ids.length, ids);
  return rows.subarray(0, call("rowsWithId", ids, ids.length, isMatched, out(rows)));
}

function* manyPairs(
  ids: Int32Array,
  { offsets, rows }: { offsets: Int32Array; rows: Int32Array },
  keepsUnmatched: boolean,
  total: number,
  size: number,
): Iterable<Pairs> {
  let remaining = total;
  let row = 0;
  // How many matches of `row` were given already.
  let given = 0;
  do {
    const left = new Int32Array(Math.min(size, remaining));
    const right = new Int32Array(left.length);
    for (let count = 0; count < left.length; ) {
      const id = ids[row];
      const matches = id < 0 ? Number(keepsUnmatched) : offsets[id + 1] - offsets[id];
      for (; given < matches && count < left.length; given++, count++) {
        left[count] = row;
        right[count] = id < 0 ? -1 : rows[offsets[id] + given];
      }
      if (given < matches) break;
      row++;
      given = 0;
    }
    remaining -= left.length;
    yield { left, right };
  } while (remaining > 0);
}

export function markRows(marks: Uint8Array, rows: Int32Array): void {
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) marks[rows[i]] = 1;
}
