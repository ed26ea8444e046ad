import { CertainKeys } from "../../columns/hash/certain-keys.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { textBehind } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { type Arena, copyMemory } from "../../kernels/arena.js";
import { Region } from "../../kernels/region.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import { SCHEMALESS } from "../../stream/driver.js";
import { Measure } from "../aggregates/measure.js";
import { Arguments } from "../core/arguments.js";
import type { Call, Expression } from "../core/expression.js";
import { partsInOrder } from "../core/expression.js";
import type { AggregateFunction, GroupCall, GroupedRows, Lookahead, Running } from "../core/function-kinds.js";
import { isAggregateCall, isGroupCall } from "../core/function-kinds.js";
import { mayYetWiden } from "../core/late-types.js";
import { Scope } from "../core/scope.js";
import { pointingAt } from "../syntax/span.js";

/**
 * The aggregates and windows in some expressions, over some groups. Those that look ahead need a pass over the rows
 * before they have results, and one inside another needs two: `rank(x - mean(x))` has its results in pass 2.
 */
export class GroupState {
  /** The passes that must come before the one that gives results. */
  readonly lookaheadPasses: number;
  /** The current pass, counted from 0. */
  pass = 0;
  private readonly table: KeyTable;
  /** Each call, after those inside it, with the first pass in which it has results. */
  private readonly readyIn = new Map<GroupCall, number>();
  private readonly lookaheads = new Map<GroupCall, Lookahead>();
  private running = new Map<GroupCall, Running>();
  private certain: CertainKeys | undefined;
  private readonly memo: { readonly groups: Region<Int32Array>; readonly lease: Lease } | undefined;
  private position = 0;

  constructor(
    private readonly keys: readonly Expression[],
    values: readonly Expression[],
    private readonly context: Context,
    /** Collects the operands whose missing values made an aggregate missing. */
    private readonly missingOperands: Set<string>,
  ) {
    this.table = new KeyTable(keys.length, "value");
    const passes = new Map<Expression, number>();
    for (const part of partsInOrder(values)) {
      const inner = part.kind === "call" ? part.args.reduce((most, arg) => Math.max(most, passes.get(arg) ?? 0), 0) : 0;
      const pass = inner + Number(isGroupCall(part) && !("running" in part.callee));
      passes.set(part, pass);
      if (isGroupCall(part)) this.readyIn.set(part, pass);
    }
    this.lookaheadPasses = values.reduce((most, value) => Math.max(most, passes.get(value) ?? 0), 0);
    if (this.lookaheadPasses > 0 && keys.length > 0)
      this.memo = { groups: new Region(Int32Array), lease: context.lease() };
  }

  /** Whether the rows can be grouped now. Not if keys such as `1` and `1.0` are equal only while numeric. */
  isCertain(scope: Scope): boolean {
    if (this.readyIn.size === 0) return true;
    const keys = this.keyColumns(scope);
    if (
      this.position === 0 &&
      keys.some((key) => mayYetWiden(key) && (key.type !== "string" || textBehind(key)?.isBlank))
    )
      this.certain ??= new CertainKeys(keys.length);
    return this.certain === undefined || this.certain.encode(keys, scope.length) !== undefined;
  }

  /** Takes the pass's next rows, and defines the ready results in their scope. `arena` is their block's. */
  next(scope: Scope, arena?: Arena): void {
    if (this.readyIn.size === 0) return;
    const groups = this.groupsOf(scope, arena);
    const rows = { groups, size: this.table.size, position: this.position };
    this.position += scope.length;
    for (const [call, pass] of this.readyIn) {
      const args = new Arguments(call, scope);
      if (pass <= this.pass)
        scope.define(
          call,
          pointingAt(call.span, () => this.runningFor(call).next(rows, args)),
        );
      else if (pass === this.pass + 1) this.lookaheadFor(call)?.observe(rows, args);
    }
  }

  nextPass(): void {
    this.pass++;
    this.position = 0;
    this.running = new Map();
  }

  /** For each row, its group, or -1 if that has not been seen. */
  find(scope: Scope): Int32Array {
    return this.table.find(this.keyColumns(scope), scope.length);
  }

  keyColumns(scope: Scope): Column[] {
    return this.keys.map((key) => scope.evaluate(key));
  }

  get byteLength(): number {
    const keyBytes = this.table.byteLength + (this.certain?.byteLength ?? 0);
    return [...this.running.values()].reduce((bytes, window) => bytes + window.byteLength, keyBytes);
  }

  /** Each row's group id. Later passes reuse the ids from the first, while the budget has room for them. */
  private groupsOf(scope: Scope, arena: Arena | undefined): Int32Array {
    const { memo, position: start } = this;
    const end = start + scope.length;
    const keys = this.keyColumns(scope);
    if (this.pass > 0 && memo && arena && end <= memo.groups.length)
      return arena.copy(memo.groups.reserve().subarray(start, end));
    const groups = this.table.encode(keys, scope.length);
    if (this.pass === 0 && memo?.groups.length === start && memo.lease.hold(end * 4))
      copyMemory(memo.groups.reserve(end).subarray(start), groups);
    return groups;
  }

  private runningFor(call: GroupCall): Running {
    let running = this.running.get(call);
    running ??= "running" in call.callee ? call.callee.running(constantsOf(call)) : this.lookaheadFor(call)?.replay();
    if (running === undefined) throw new Error("a window neither runs nor looks ahead");
    this.running.set(call, running);
    return running;
  }

  private lookaheadFor(call: GroupCall): Lookahead | undefined {
    const { callee } = call;
    if (!this.lookaheads.has(call)) {
      if ("lookahead" in callee) this.lookaheads.set(call, callee.lookahead(constantsOf(call), this.context));
      else if (isAggregateCall(call))
        this.lookaheads.set(call, new Broadcast(call, this.context, this.missingOperands));
    }
    return this.lookaheads.get(call);
  }
}

function constantsOf(call: Call): Arguments {
  return new Arguments(call, Scope.of(SCHEMALESS));
}

/** An aggregate whose result goes to every row of its group. */
class Broadcast implements Lookahead {
  private readonly measure: Measure;
  private readonly lease: Lease;
  private size = 0;
  private results: Column | undefined;

  constructor(
    call: Call<AggregateFunction>,
    private readonly context: Context,
    private readonly missingOperands: Set<string>,
  ) {
    this.measure = new Measure(call);
    this.lease = context.lease();
  }

  observe(rows: GroupedRows, args: Arguments): void {
    const { measure } = this;
    this.size = rows.size;
    measure.accumulate(rows, measure.call.callee.operands(args));
    if (!this.lease.hold(measure.byteLength)) measure.spill(this.context);
  }

  replay(): Running {
    const results = this.results ?? this.measure.finish(this.size);
    this.results = results;
    for (const name of this.measure.missingOperands(undefined, results)) this.missingOperands.add(name);
    return { byteLength: 0, next: ({ groups }) => results.take(groups) };
  }
}
