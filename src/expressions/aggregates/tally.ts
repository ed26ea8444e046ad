import { rowsWhere } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { call, inOut } from "../../kernels/call.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { partitions } from "../../stream/spill/partitions.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, positionsOf, validFrom } from "./accumulator.js";
import { fromLists, groupsIn } from "./lists.js";
import { Pairs } from "./pairs.js";
import { Picks } from "./picks.js";

/** How often each value occurs in each group, and where it first did. */
abstract class Tally implements Accumulator {
  private pairs: Pairs;
  private spilled: { store: BatchStore; context: Context } | undefined;

  constructor(private readonly counts: boolean) {
    this.pairs = new Pairs(counts);
  }

  abstract finish(size: number): Column;

  add(rows: GroupedRows, [values]: readonly Column[]): void {
    this.pairs.add(rows.groups, rows.size, values, this.counts ? { firsts: positionsOf(rows) } : undefined);
  }

  state(size: number): Column[] {
    return this.pairs.lists(size);
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    const { itemGroups, items } = fromLists(groups, state);
    this.pairs.merge(itemGroups, size, items);
  }

  get byteLength(): number {
    return this.pairs.byteLength;
  }

  spill(context: Context): void {
    this.spilled ??= { store: new BatchStore(context), context };
    this.spilled.store.add(Batch.from(this.pairs.columns().map((column, i) => [String(i), column] as const)));
    this.spilled.store.spill();
    this.free();
    this.pairs = new Pairs(this.counts);
  }

  free(): void {
    this.pairs.free();
  }

  /** Parts that together hold each distinct pair once. */
  protected *parts(size: number): Iterable<Pairs> {
    if (this.spilled === undefined) {
      yield this.pairs.settled();
      return;
    }
    const { store, context } = this.spilled;
    this.spill(context);
    for (const part of partitions(store, (batch) => batch.columns.slice(0, 2), context)) {
      const pairs = new Pairs(this.counts, "value");
      for (const { columns } of part.batches()) pairs.merge(groupsIn(columns[0]), size, columns.slice(1));
      yield pairs;
      pairs.free();
    }
  }
}

export class Distinct extends Tally {
  constructor() {
    super(false);
  }

  finish(size: number): Column {
    const counts = new Float64Array(size);
    for (const pairs of this.parts(size)) {
      const groups = pairs.groups();
      call("addCounts", inOut(counts), 1, groups, null, null, groups.length);
    }
    return new NumberVector("int", counts, validFrom(counts));
  }
}

/** The most frequent value, and of several the one that came first. */
export class Mode extends Tally {
  constructor() {
    super(true);
  }

  finish(size: number): Column {
    const picks = new Picks();
    const [most, earliest] = [new Float64Array(size), new Float64Array(size)];
    for (const pairs of this.parts(size)) {
      const [groupNumbers, values, ...numbers] = pairs.columns();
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
