import { gatherInts, rowsById, tidyValidity } from "../../columns/arrays/rows.js";
import { sortedRows } from "../../columns/sort/sorted-rows.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { COLUMN_OVERHEAD } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { owned } from "../../kernels/arena.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, positionsOf } from "./accumulator.js";

/** `list`: every value of each group, in input order. */
export class Lists implements Accumulator {
  byteLength = 0;
  private readonly chunks: { groups: Int32Array; values: Column; positions: Column }[] = [];
  private hasMerged = false;
  private lease: Lease | undefined;

  add(rows: GroupedRows, [values]: readonly Column[]): void {
    this.keep(owned(rows.groups), values.compact(), new NumberVector("int", positionsOf(rows)));
  }

  state(size: number): Column[] {
    const groups = joinGroups(this.chunks);
    const columns = [this.chunks.map(({ values }) => values), this.chunks.map(({ positions }) => positions)].map(
      concatColumns,
    );
    if (!this.hasMerged) return toLists(groups, size, columns);
    const order = sortedRows([{ column: columns[1] }], groups.length);
    return toLists(
      gatherInts(groups, order, -1),
      size,
      columns.map((column) => column.take(order)),
    );
  }

  merge(groups: Int32Array, _size: number, state: readonly Column[]): void {
    const { itemGroups, items } = fromLists(groups, state);
    this.hasMerged = true;
    this.keep(itemGroups, items[0], numbersIn(items[1]).compact());
  }

  finish(size: number): Column {
    this.lease?.hold(0);
    const { items, starts, ends } = listsIn(this.state(size)[0]);
    const valid = Uint8Array.from(starts, (start, group) => +(ends[group] > start));
    return new ListVector(items, starts, ends, tidyValidity(valid));
  }

  /** A list is one cell, and has nowhere else to go. */
  spill(context: Context): void {
    this.lease ??= context.lease();
    this.lease.require(this.byteLength, "a group that goes to list() or to a JS function");
  }

  private keep(groups: Int32Array, values: Column, positions: Column): void {
    this.chunks.push({ groups, values, positions });
    this.byteLength += groups.byteLength + values.byteLength + positions.byteLength + COLUMN_OVERHEAD;
  }
}

export function joinGroups(chunks: readonly { groups: Int32Array }[]): Int32Array {
  const joined = new Int32Array(chunks.reduce((length, { groups }) => length + groups.length, 0));
  let at = 0;
  for (const { groups } of chunks) {
    joined.set(groups, at);
    at += groups.length;
  }
  return joined;
}

/** State with many values to a group travels as lists, so that it too has one row for each group. */
export function toLists(groups: Int32Array, size: number, columns: readonly Column[]): ListVector[] {
  const { offsets, rows } = rowsById(groups, size);
  return columns.map((column) => ListVector.fromOffsets(column.take(rows), offsets));
}

/** The items of lists that `toLists` made, and the group of each item. */
export function fromLists(groups: Int32Array, state: readonly Column[]): { itemGroups: Int32Array; items: Column[] } {
  const lists = state.map((column) => listsIn(column).compact());
  const [{ starts, ends, items }] = lists;
  const itemGroups = new Int32Array(items.length);
  for (let row = 0; row < groups.length; row++) itemGroups.fill(groups[row], starts[row], ends[row]);
  return { itemGroups, items: lists.map((list) => list.items) };
}

export function listsIn(column: Column): ListVector {
  const vector = vectorOf(column);
  if (vector instanceof ListVector) return vector;
  throw new Error(`lists were expected, not ${vector.type}`);
}

/** Group numbers as a column, to sort or hash by. */
export function groupColumn(groups: Int32Array): NumberVector {
  return new NumberVector("int", new Float64Array(groups));
}

export function groupsIn(column: Column): Int32Array {
  return new Int32Array(numbersIn(column).values);
}
