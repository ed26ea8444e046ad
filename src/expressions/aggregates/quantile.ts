import type { Validity } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { between, quantilesOf } from "../../columns/sort/quantile.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { owned, withScratch } from "../../kernels/arena.js";
import { type Context, DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import { Sorter } from "../../stream/spill/sorter.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, validFrom } from "./accumulator.js";
import { GroupedItems } from "./grouped-items.js";
import { fromLists, groupColumn } from "./lists.js";
import { Count } from "./sums.js";

/** Each group's quantile, and how many values it had. */
interface Found {
  readonly values: Float64Array;
  readonly counts: Float64Array;
}

/** A type 7 quantile: by selection while the values are in memory, and by an external sort once they are not. */
export class Quantile implements Accumulator {
  readonly takesMask = true;
  private readonly held = new GroupedItems<Float64Array>(Float64Array);
  /** Of the values that the sorter has. */
  private readonly counts = new Count();
  private size = 0;
  private sorter: Sorter | undefined;

  constructor(private readonly fraction: number) {}

  add(rows: Pick<GroupedRows, "groups" | "size">, [x]: readonly Column[], valid: Validity = null): void {
    this.size = rows.size;
    this.held.add(rows.groups, numbersIn(x).values, valid);
  }

  state(size: number): Column[] {
    return withScratch((scratch) => {
      const { items, offsets } = this.held.byGroup(size, scratch);
      return [ListVector.fromOffsets(new NumberVector("float", owned(items)), owned(offsets))];
    });
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    const { itemGroups, items } = fromLists(groups, state);
    this.add({ groups: itemGroups, size }, items);
  }

  finish(size: number): Column {
    const { values, counts } = this.sorter ? this.bySorting(this.sorter, size) : this.bySelection(size);
    return new NumberVector("float", values, validFrom(counts));
  }

  get byteLength(): number {
    // The values are copied once more before they are used.
    return this.held.length * 20 + this.counts.byteLength;
  }

  free(): void {
    this.held.free();
    this.counts.free();
  }

  spill(context: Context): void {
    this.sorter ??= new Sorter({ keys: [{ name: "group" }, { name: "value" }] }, context);
    this.handTo(this.sorter);
  }

  private handTo(sorter: Sorter): void {
    const { held, size } = this;
    this.counts.add({ groups: held.groups, size }, []);
    // The sorter takes a batch whole before it can spill.
    for (let start = 0; start === 0 || start < held.length; start += DEFAULT_BATCH_SIZE) {
      const end = start + DEFAULT_BATCH_SIZE;
      const value = new NumberVector("float", held.items.slice(start, end));
      sorter.add(Batch.from({ group: groupColumn(held.groups.subarray(start, end)), value }));
    }
    held.free();
  }

  private bySelection(size: number): Found {
    return withScratch((scratch) => {
      const { items, offsets } = this.held.byGroup(size, scratch);
      const counts = new Float64Array(size);
      for (let group = 0; group < size; group++) counts[group] = offsets[group + 1] - offsets[group];
      return { values: quantilesOf(items, offsets, this.fraction), counts };
    });
  }

  private bySorting(sorter: Sorter, size: number): Found {
    this.handTo(sorter);
    const counts = this.counts.finish(size).values;
    const results = new Float64Array(counts.length);
    let [current, rank] = [-1, 0];
    for (const batch of sorter.finish()) {
      const [groups, values] = batch.columns.map((column) => numbersIn(column).values);
      for (let row = 0; row < groups.length; row++) {
        rank = groups[row] === current ? rank + 1 : 0;
        current = groups[row];
        const place = (counts[current] - 1) * this.fraction;
        if (rank === Math.floor(place) || Number.isNaN(values[row])) results[current] = values[row];
        else if (rank === Math.ceil(place)) results[current] = between(results[current], values[row], place % 1);
      }
    }
    return { values: results, counts };
  }
}
