import { grown } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { between, quantilesOf } from "../../columns/sort/quantile.js";
import type { Column } from "../../columns/vectors/column.js";
import { COLUMN_OVERHEAD } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Arena } from "../../kernels/arena.js";
import { owned, withScratch } from "../../kernels/arena.js";
import { call } from "../../kernels/call.js";
import { type Context, DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import { Sorter } from "../../stream/spill/sorter.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, validFrom } from "./accumulator.js";
import { fromLists, groupColumn } from "./lists.js";

/** A type 7 quantile: by selection while the values are in memory, and by an external sort once they are not. */
export class Quantile implements Accumulator {
  private chunks: { groups: Int32Array; values: Float64Array }[] = [];
  private chunkBytes = 0;
  private counts = new Float64Array(0);
  private sorter: Sorter | undefined;

  constructor(private readonly fraction: number) {}

  add({ groups, size }: Pick<GroupedRows, "groups" | "size">, [x]: readonly Column[]): void {
    this.counts = grown(this.counts, size);
    const { counts } = this;
    for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
    this.chunks.push({ groups: owned(groups), values: owned(numbersIn(x).values) });
    // The values are copied once more before they are used.
    this.chunkBytes += groups.length * 20 + COLUMN_OVERHEAD;
  }

  state(size: number): Column[] {
    return withScratch((scratch) => {
      const { values, offsets } = this.byGroup(size, scratch);
      return [ListVector.fromOffsets(new NumberVector("float", owned(values)), offsets)];
    });
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    const { itemGroups, items } = fromLists(groups, state);
    this.add({ groups: itemGroups, size }, items);
  }

  finish(size: number): Column {
    const counts = grown(this.counts, size).subarray(0, size);
    const values = this.sorter ? this.bySorting(this.sorter, counts) : this.bySelection(size);
    return new NumberVector("float", values, validFrom(counts));
  }

  get byteLength(): number {
    return this.chunkBytes + this.counts.byteLength;
  }

  spill(context: Context): void {
    this.sorter ??= new Sorter({ keys: [{ name: "group" }, { name: "value" }] }, context);
    this.handTo(this.sorter);
  }

  private handTo(sorter: Sorter): void {
    // Merged state comes in chunks as large as the budget, which the sorter would take whole before it could spill.
    for (const { groups, values } of this.chunks.splice(0)) {
      for (let start = 0; start === 0 || start < groups.length; start += DEFAULT_BATCH_SIZE) {
        const end = start + DEFAULT_BATCH_SIZE;
        const value = new NumberVector("float", values.slice(start, end));
        sorter.add(Batch.from({ group: groupColumn(groups.subarray(start, end)), value }));
      }
    }
    this.chunkBytes = 0;
  }

  /** The values, with each group's side by side. */
  private byGroup(size: number, scratch: Arena): { values: Float64Array; offsets: Int32Array } {
    const counts = grown(this.counts, size);
    const offsets = new Int32Array(size + 1);
    for (let group = 0; group < size; group++) offsets[group + 1] = offsets[group] + counts[group];
    const next = scratch.copy(offsets);
    const all = scratch.array(Float64Array, offsets[size]);
    for (const { groups, values } of this.chunks) call("scatterByGroup", next, groups, values, groups.length, all);
    return { values: all, offsets };
  }

  private bySelection(size: number): Float64Array {
    return withScratch((scratch) => {
      const { values, offsets } = this.byGroup(size, scratch);
      return quantilesOf(values, offsets, this.fraction);
    });
  }

  private bySorting(sorter: Sorter, counts: Float64Array): Float64Array {
    this.handTo(sorter);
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
    return results;
  }
}
