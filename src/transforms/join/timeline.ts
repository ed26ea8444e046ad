import { gatherInts, rowsById, type Validity } from "../../columns/arrays/rows.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { sortedRows } from "../../columns/sort/sorted-rows.js";
import type { TypeName } from "../../columns/types/names.js";
import type { Column } from "../../columns/vectors/column.js";
import type { NumberVector } from "../../columns/vectors/number-vector.js";
import type { JoinRules } from "./join-options.js";

/** Rows as an as-of join sees them. */
interface Points {
  readonly groups: readonly Column[];
  readonly times: NumberVector;
  readonly usable: Validity;
}

/** The right rows of an as-of join, by group and then by time. Rows of one time keep their order. */
export class Timeline {
  readonly type: TypeName;
  private readonly groups: KeyTable;
  private readonly offsets: Int32Array;
  private readonly rows: Int32Array;
  private readonly times: NumberVector;

  constructor({ groups, times, usable }: Points) {
    this.type = times.type;
    this.groups = new KeyTable(groups.length, "value");
    const ids = this.groups.encode(groups, times.length).map((id, row) => (usable?.[row] === 0 ? -1 : id));
    const byTime = sortedRows([{ column: times }], times.length);
    const { offsets, rows } = rowsById(gatherInts(ids, byTime, -1), this.groups.size);
    this.offsets = offsets;
    this.rows = gatherInts(byTime, rows, -1);
    this.times = times.take(this.rows);
  }

  /** For each point, the right row that matches it, or -1. Between two that are equally near, the earlier wins. */
  nearest({ groups, times, usable }: Points, direction: JoinRules["direction"], tolerance: number): Int32Array {
    const matches = this.groups.find(groups, times.length);
    for (let row = 0; row < matches.length; row++) {
      const id = matches[row];
      matches[row] = -1;
      if (id < 0 || usable?.[row] === 0) continue;
      const [start, end] = [this.offsets[id], this.offsets[id + 1]];
      const before = direction === "forward" ? start - 1 : this.search(start, end, times, row, false) - 1;
      const after = direction === "backward" ? end : this.search(start, end, times, row, true);
      const back = before < start ? Number.NaN : -this.timeDelta(before, times, row);
      const ahead = after === end ? Number.NaN : this.timeDelta(after, times, row);
      if (back <= tolerance && !(ahead < back)) matches[row] = this.rows[before];
      else if (ahead <= tolerance) matches[row] = this.rows[after];
    }
    return matches;
  }

  /**
   * Binary search: the first index in `start..end` whose time is after that of the row, or with `orAt` not before it.
   */
  private search(start: number, end: number, times: NumberVector, row: number, orAt: boolean): number {
    let low = start;
    for (let high = end; low < high; ) {
      const middle = (low + high) >>> 1;
      const timeDelta = this.timeDelta(middle, times, row);
      if (timeDelta > 0 || (orAt && timeDelta === 0)) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The time at an index minus that of the row, exact even past 2^53. */
  private timeDelta(place: number, times: NumberVector, row: number): number {
    const [own, other] = [this.times.values[place], times.values[row]];
    return (own === other ? 0 : own - other) + (this.times.residualAt(place) - times.residualAt(row));
  }
}
