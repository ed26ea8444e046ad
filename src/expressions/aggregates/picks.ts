import { gatherInts, grown, rowsWhere } from "../../columns/arrays/rows.js";
import { ChunkedColumn } from "../../columns/unify/chunked-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { beside } from "../../kernels/arena.js";
import { type Argument, call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn } from "./accumulator.js";

/** One value of any type for each group. */
export class Picks {
  private readonly chunked = new ChunkedColumn();
  /** Each group's row in the chunked column, or -1. */
  private numbers = new Int32Array(0);

  /** Gives the groups of some rows the values in those rows. Of several for one group, the last stays. */
  set(groups: Int32Array, size: number, values: Column, rows: Int32Array): void {
    const numbers = this.reserve(size);
    const first = this.chunked.put(values.take(rows));
    for (let i = 0; i < rows.length; i++) numbers[groups[rows[i]]] = first + i;
    if (!this.chunked.isWasteful(size)) return;
    const filled = rowsWhere(size, (group) => numbers[group] >= 0);
    this.chunked.keep(gatherInts(numbers, filled, -1));
    for (let i = 0; i < filled.length; i++) numbers[filled[i]] = i;
  }

  get(groups: Int32Array, size: number): Column {
    return this.chunked.get(gatherInts(this.reserve(size), groups, -1));
  }

  all(size: number): Column {
    return this.chunked.get(this.reserve(size).slice(0, size));
  }

  get byteLength(): number {
    return this.chunked.byteLength + this.numbers.byteLength;
  }

  private reserve(size: number): Int32Array {
    this.numbers = grown(this.numbers, size, -1);
    return this.numbers;
  }
}

/** `first` or `last`: the value at the least position, or at the greatest. */
export class Edge implements Accumulator {
  private readonly picks = new Picks();
  /** The position of each group's value, negated for `last`, so that less is better. */
  private readonly ranks = new Region(Float64Array, Infinity);

  constructor(private readonly sign: 1 | -1) {}

  add({ groups, size, position, offsets }: GroupedRows, [values]: readonly Column[]): void {
    this.offer(groups, size, values, [null, position, offsets ?? null]);
  }

  state(size: number): Column[] {
    return [this.picks.all(size), new NumberVector("float", this.ranks.copy(size))];
  }

  merge(groups: Int32Array, size: number, [values, ranks]: readonly Column[]): void {
    this.offer(groups, size, values, [numbersIn(ranks).values, 0, null]);
  }

  finish(size: number): Column {
    return this.picks.all(size);
  }

  get byteLength(): number {
    return this.picks.byteLength + this.ranks.byteLength;
  }

  free(): void {
    this.ranks.free();
  }

  private offer(groups: Int32Array, size: number, values: Column, ranks: readonly Argument[]): void {
    const winners = beside(Int32Array, groups.length, groups);
    const best = inOut(this.ranks.reserve(size));
    const count = call("keepLeastRanks", best, groups, groups.length, ...ranks, this.sign, out(winners));
    this.picks.set(groups, size, values, winners.subarray(0, count));
  }
}
