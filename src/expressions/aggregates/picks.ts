import { gatherInts, grown, rowsWhere } from "../../columns/arrays/rows.js";
import { ChunkedColumn } from "../../columns/unify/chunked-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, positionsOf } from "./accumulator.js";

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
  private ranks = new Float64Array(0);

  constructor(private readonly sign: 1 | -1) {}

  add(rows: GroupedRows, [values]: readonly Column[]): void {
    const ranks = positionsOf(rows);
    if (this.sign < 0) for (let row = 0; row < ranks.length; row++) ranks[row] = -ranks[row];
    this.offer(rows.groups, rows.size, values, ranks);
  }

  state(size: number): Column[] {
    return [this.picks.all(size), new NumberVector("float", grown(this.ranks, size, Infinity).slice(0, size))];
  }

  merge(groups: Int32Array, size: number, [values, ranks]: readonly Column[]): void {
    this.offer(groups, size, values, numbersIn(ranks).values);
  }

  finish(size: number): Column {
    return this.picks.all(size);
  }

  get byteLength(): number {
    return this.picks.byteLength + this.ranks.byteLength;
  }

  /** It starts from the better end, so that a group's value is copied once a batch at most. */
  private offer(groups: Int32Array, size: number, values: Column, ranks: Float64Array): void {
    this.ranks = grown(this.ranks, size, Infinity);
    const { ranks: best, sign } = this;
    const winners = new Int32Array(groups.length);
    let count = 0;
    for (let row = sign > 0 ? 0 : groups.length - 1; row >= 0 && row < groups.length; row += sign) {
      if (ranks[row] >= best[groups[row]]) continue;
      best[groups[row]] = ranks[row];
      winners[count++] = row;
    }
    this.picks.set(groups, size, values, winners.subarray(0, count));
  }
}
