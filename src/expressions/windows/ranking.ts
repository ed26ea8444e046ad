import type { Validity } from "../../columns/arrays/rows.js";
import { rowRange, tidyValidity } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { distinctIds } from "../../columns/hash/value-table.js";
import { ranksWithin } from "../../columns/sort/sorted-rows.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { Arena, beside, copyMemory } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import { GroupedItems } from "../aggregates/grouped-items.js";
import { groupsIn } from "../aggregates/lists.js";
import type { Arguments } from "../core/arguments.js";
import type { GroupedRows, Lookahead, Running } from "../core/function-kinds.js";
import { Reordered } from "./reordered.js";

/** The memory to rank one row: its group and its value, the room to sort them, and the result. */
const BYTES_PER_ROW = 41;

/**
 * `rank` and `denseRank`. Plain numbers are ranked in the heap while they fit, and all else goes through `Reordered`.
 */
export class Ranking implements Lookahead {
  private readonly descending: boolean;
  private readonly lease: Lease;
  private readonly held = new GroupedItems<Float64Array>(Float64Array);
  private readonly valid = new Region(Uint8Array, 1);
  private type: NumberVector["dataType"] | undefined;
  private size = 0;
  private reordered: Reordered | undefined;
  private ranks: Int32Array | undefined;

  constructor(
    args: Arguments,
    private readonly isDense: boolean,
    private readonly context: Context,
  ) {
    const direction = args.constant(1) ?? "asc";
    if (direction !== "asc" && direction !== "desc")
      throw args.error(1, "BAD_EXPRESSION", '"asc" or "desc" is needed.');
    this.descending = direction === "desc";
    this.lease = context.lease();
  }

  observe(rows: GroupedRows, args: Arguments): void {
    const { held } = this;
    const x = args.ordered(0).decode();
    const isPlain = x instanceof NumberVector && x.residual === null && x.dataType.equals(this.type ?? x.dataType);
    if (this.reordered || !isPlain || !this.lease.hold((held.length + x.length) * BYTES_PER_ROW)) {
      this.reordered ??= this.toReordered();
      this.reordered.add(rows.groups, [x]);
      return;
    }
    [this.type, this.size] = [x.dataType, rows.size];
    if (x.valid) copyMemory(this.valid.reserve(held.length + x.length).subarray(held.length), x.valid);
    held.add(rows.groups, x.values, null);
  }

  replay(): Running {
    if (this.reordered) return this.reordered.replay();
    this.ranks ??= this.ranked();
    const { ranks } = this;
    return {
      byteLength: 0,
      next: ({ groups, position }) => {
        const values = beside(Float64Array, groups.length, groups);
        call("intsToFloats", ranks.subarray(position), values.length, out(values));
        return new NumberVector("int", values, this.validity(position, position + values.length));
      },
    };
  }

  private ranked(): Int32Array {
    const { held, size, descending } = this;
    const arena = new Arena();
    this.context.onClose(() => arena.release());
    const column = new NumberVector("float", held.items, this.validity(0, held.length));
    const ranks = ranksWithin({ groups: held.groups, size }, { column, descending }, this.isDense, arena);
    this.lease.hold(held.length * 5);
    held.free();
    return ranks;
  }

  private validity(start: number, end: number): Validity {
    return this.valid.length === 0 ? null : tidyValidity(this.valid.reserve(end).slice(start, end));
  }

  private toReordered(): Reordered {
    const { held, type, context, descending, isDense } = this;
    const reordered = new Reordered(
      {
        ordering: { keys: [{ name: "group" }, { name: "0", descending }] },
        operands: () => [],
        results: (sorted) => ranks(sorted, isDense),
      },
      context,
    );
    this.lease.hold(0);
    for (let start = 0; type !== undefined && start < held.length; start += context.batchSize) {
      const end = Math.min(start + context.batchSize, held.length);
      const values = new NumberVector(type, held.items.slice(start, end), this.validity(start, end));
      reordered.add(held.groups.subarray(start, end), [values]);
    }
    held.free();
    this.valid.free();
    return reordered;
  }
}

/** Ranks sorted rows. Each batch gets the previous one's last value, so ties can span them. Missing has no rank. */
function* ranks(sorted: Iterable<Batch>, isDense: boolean): Iterable<{ rows: Batch; values: Column }> {
  let previous: Column = NumberVector.missing(1);
  let [group, place, rank] = [-1, 0, 0];
  for (const rows of sorted) {
    const x = vectorOf(concatColumns([previous, vectorOf(rows.column("0"))]));
    const ids = x instanceof NumberVector && x.residual === null ? x.values : distinctIds(x).ids;
    const groups = groupsIn(rows.column("group"));
    const values = new Float64Array(rows.length);
    for (let row = 0; row < values.length; row++) {
      if (groups[row] !== group) place = rank = 0;
      group = groups[row];
      if (++place === 1 || !isSame(ids[row + 1], ids[row])) rank = isDense ? rank + 1 : place;
      values[row] = rank;
    }
    previous = x.take(rowRange(rows.length, rows.length + 1)).compact();
    yield { rows, values: new NumberVector("int", values, x.valid?.slice(1)) };
  }
}

function isSame(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}
