import { grown, rowsWhere } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { partitions } from "../../stream/spill/partitions.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, positionsOf, validFrom } from "./accumulator.js";
import { fromLists, groupColumn, groupsIn, toLists } from "./lists.js";
import { Picks } from "./picks.js";

/** How often each value occurs in each group, and where it first did. */
abstract class Tally implements Accumulator {
  private pairs = new Pairs();
  private spilled: { store: BatchStore; context: Context } | undefined;

  abstract finish(size: number): Column;

  add(rows: GroupedRows, [values]: readonly Column[]): void {
    this.pairs.add([groupColumn(rows.groups), values], undefined, positionsOf(rows));
  }

  state(size: number): Column[] {
    const [groups, ...others] = this.pairs.columns();
    return toLists(groupsIn(groups), size, others);
  }

  merge(groups: Int32Array, _size: number, state: readonly Column[]): void {
    const { itemGroups, items } = fromLists(groups, state);
    this.pairs.merge([groupColumn(itemGroups), ...items]);
  }

  get byteLength(): number {
    return this.pairs.byteLength;
  }

  spill(context: Context): void {
    this.spilled ??= { store: new BatchStore(context), context };
    this.spilled.store.add(Batch.from(this.pairs.columns().map((column, i) => [String(i), column] as const)));
    this.spilled.store.spill();
    this.pairs = new Pairs();
  }

  /** Group, value, count and first position, in parts that together hold each distinct pair once. */
  protected *parts(): Iterable<Column[]> {
    if (this.spilled === undefined) {
      yield this.pairs.settled();
      return;
    }
    const { store, context } = this.spilled;
    this.spill(context);
    for (const part of partitions(store, (batch) => batch.columns.slice(0, 2), context)) {
      const pairs = new Pairs("value");
      for (const batch of part.batches()) pairs.merge(batch.columns);
      yield pairs.columns();
    }
  }
}

export class Distinct extends Tally {
  finish(size: number): Column {
    const counts = new Float64Array(size);
    for (const [groups] of this.parts()) for (const group of groupsIn(groups)) counts[group]++;
    return new NumberVector("int", counts, validFrom(counts));
  }
}

/** The most frequent value, and of several the one that came first. */
export class Mode extends Tally {
  finish(size: number): Column {
    const picks = new Picks();
    const [most, earliest] = [new Float64Array(size), new Float64Array(size)];
    for (const [groupNumbers, values, ...numbers] of this.parts()) {
      const groups = groupsIn(groupNumbers);
      const [counts, firsts] = numbers.map((column) => numbersIn(column).values);
      const leading = rowsWhere(groups.length, (row) => {
        const group = groups[row];
        if (counts[row] < most[group] || (counts[row] === most[group] && firsts[row] > earliest[group])) return false;
        most[group] = counts[row];
        earliest[group] = firsts[row];
        return true;
      });
      picks.set(groups, size, values, leading);
    }
    const modes = picks.all(size);
    // It stands for cells that may be spelled apart, so a number takes the standard spelling.
    return modes.type === "categorical" ? modes : modes.decode();
  }
}

/** Distinct pairs of group and value. */
class Pairs {
  private readonly table: KeyTable;
  private counts = new Float64Array(0);
  private firsts = new Float64Array(0);

  constructor(mode: "stored" | "value" = "stored") {
    this.table = new KeyTable(2, mode);
  }

  add(pair: readonly Column[], counts: Float64Array | undefined, positions: Float64Array): void {
    const ids = this.table.encode(pair);
    this.counts = grown(this.counts, this.table.size);
    this.firsts = grown(this.firsts, this.table.size, Infinity);
    const { counts: totals, firsts } = this;
    for (let row = 0; row < ids.length; row++) {
      totals[ids[row]] += counts ? counts[row] : 1;
      if (positions[row] < firsts[ids[row]]) firsts[ids[row]] = positions[row];
    }
  }

  merge([groups, values, counts, firsts]: readonly Column[]): void {
    this.add([groups, values], numbersIn(counts).values, numbersIn(firsts).values);
  }

  columns(): Column[] {
    const numbers = [this.counts, this.firsts].map((cells) => new NumberVector("int", cells.slice(0, this.table.size)));
    return [...this.table.keys(), ...numbers];
  }

  /** `columns`, once types are certain and `1.0` may be the same value as `1`. */
  settled(): Column[] {
    if (this.table.finalSize === this.table.size) return this.columns();
    const byValue = new Pairs("value");
    byValue.merge(this.columns());
    return byValue.columns();
  }

  get byteLength(): number {
    return this.table.byteLength + this.counts.byteLength * 2;
  }
}
