import { gatherInts, rowRange } from "../../columns/arrays/rows.js";
import { copiedTo } from "../../columns/batch/in-arenas.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { Arena, beside, copyMemory } from "../../kernels/arena.js";
import { call, inOut } from "../../kernels/call.js";
import { heap } from "../../kernels/heap.js";
import { Region } from "../../kernels/region.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import { POSITION } from "../../stream/spill/positions.js";
import { groupsIn } from "../aggregates/lists.js";
import type { Arguments } from "../core/arguments.js";
import type { GroupedRows, Lookahead, Reordering, Running } from "../core/function-kinds.js";
import { Lag } from "./lag.js";
import { Reordered } from "./reordered.js";

/** `lead`. While the values fit in memory, each row is linked to a later one. Past that, it is `lag` over the rows backwards. */
export class Lead implements Lookahead {
  private readonly distance: number;
  private readonly lease: Lease;
  private readonly groups = new Region(Int32Array);
  private readonly chunks: Column[] = [];
  private chunkBytes = 0;
  private size = 0;
  private reordered: Reordered | undefined;
  private linked: { readonly values: Column; readonly sources: Int32Array } | undefined;

  constructor(
    args: Arguments,
    private readonly context: Context,
  ) {
    this.distance = args.wholeConstant(1, 1, 0);
    this.lease = context.lease();
  }

  observe(rows: GroupedRows, args: Arguments): void {
    const values = args.column(0).compact();
    const [start, end] = [this.groups.length, this.groups.length + values.length];
    // The chunks are joined, and then copied to the heap.
    const bytes = (this.chunkBytes + values.byteLength) * 3 + end * 12;
    if (this.reordered || bytes > heap().spareBytes || !this.lease.hold(bytes)) {
      this.reordered ??= this.toReordered();
      this.reordered.observe(rows, args);
      return;
    }
    copyMemory(this.groups.reserve(end).subarray(start), rows.groups);
    this.chunks.push(values);
    this.chunkBytes += values.byteLength;
    this.size = rows.size;
  }

  replay(): Running {
    if (this.reordered) return this.reordered.replay();
    this.linked ??= this.link();
    const { values, sources } = this.linked;
    return {
      byteLength: 0,
      next({ groups, position }) {
        const rows = beside(Int32Array, groups.length, groups);
        copyMemory(rows, sources.subarray(position, position + rows.length));
        return values.take(rows);
      },
    };
  }

  private link(): NonNullable<Lead["linked"]> {
    const arena = new Arena();
    this.context.onClose(() => arena.release());
    const next = arena.copy(this.groups.reserve());
    this.groups.free();
    call("linkToNext", next, next.length, inOut(new Int32Array(this.size).fill(-1)));
    return { values: copiedTo(arena, concatColumns(this.chunks.splice(0))), sources: followed(next, this.distance) };
  }

  private toReordered(): Reordered {
    const reordered = new Reordered(backwards(this.distance), this.context);
    this.lease.hold(0);
    let start = 0;
    for (const values of this.chunks.splice(0)) {
      reordered.add(this.groups.reserve().subarray(start, start + values.length), [values]);
      start += values.length;
    }
    this.groups.free();
    return reordered;
  }
}

/** The row reached from each row after `steps` links, or -1. Pointer doubling takes a logarithmic number of passes. */
function followed(links: Int32Array, steps: number): Int32Array {
  if (steps <= 1) return steps === 1 ? links : rowRange(0, links.length);
  const half = followed(links, Math.floor(steps / 2));
  const twice = gatherInts(half, half, -1);
  return steps % 2 === 0 ? twice : gatherInts(links, twice, -1);
}

function backwards(distance: number): Reordering {
  const queues = new Lag(distance);
  return {
    ordering: { keys: [{ name: POSITION, descending: true }] },
    operands: (args) => [args.column(0)],
    *results(sorted) {
      let size = 0;
      for (const rows of sorted) {
        const groups = groupsIn(rows.column("group"));
        size = groups.reduce((most, group) => Math.max(most, group + 1), size);
        yield { rows, values: queues.next(groups, size, rows.column("0")) };
      }
    },
  };
}
