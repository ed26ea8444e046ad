import { bothValid, gatherInts, grown, markedRows, rowRange } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { UnreadColumn } from "../../columns/vectors/unread-column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { quoted } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { SCHEMALESS } from "../../stream/driver.js";
import { Arguments } from "../core/arguments.js";
import type { Call } from "../core/expression.js";
import { labelOf } from "../core/expression.js";
import type { Accumulator, AggregateFunction, GroupedRows } from "../core/function-kinds.js";
import { Scope } from "../core/scope.js";
import { pointingAt } from "../syntax/span.js";
import { numbersIn } from "./accumulator.js";

/** One call of an aggregate over all groups: its accumulator, under the rules for missing values. */
export class Measure {
  private readonly accumulator: Accumulator;
  /** For each group, bit i is set once operand i was missing and was not skipped. */
  private gaps = new Uint8Array(0);

  constructor(readonly call: Call<AggregateFunction>) {
    this.accumulator = call.callee.accumulator(new Arguments(call, Scope.of(SCHEMALESS)));
  }

  add(rows: GroupedRows, scope: Scope): void {
    this.accumulate(rows, this.call.callee.operands(new Arguments(this.call, scope)));
  }

  accumulate(rows: GroupedRows, operands: readonly Column[]): void {
    const { missing } = this.call.callee;
    const skips = this.call.skipsMissing || missing === "skipped";
    const masks = missing === "kept" && !skips ? [] : operands.map(validityOf);
    if (!skips) for (const [index, valid] of masks.entries()) if (valid) this.noteGaps(rows, valid, 1 << index);
    const valid = missing === "weighed" && !skips ? null : masks.reduce(bothValid, null);
    if (valid === null || this.accumulator.takesMask) {
      this.accumulator.add(rows, operands, valid);
      return;
    }
    const offsets = markedRows(valid);
    const present = { ...rows, groups: gatherInts(rows.groups, offsets, -1), offsets };
    this.accumulator.add(
      present,
      operands.map((operand) => operand.take(offsets)),
    );
  }

  /** The gaps come first. Their type is `null` where there are none, which is the common case. */
  state(size: number): Column[] {
    const gaps =
      this.gaps.length === 0
        ? new UnreadColumn(size)
        : new NumberVector("int", new Float64Array(grown(this.gaps, size).subarray(0, size)));
    return [gaps, ...this.accumulator.state(size)];
  }

  merge(groups: Int32Array, size: number, [gaps, ...state]: readonly Column[]): void {
    this.accumulator.merge(groups, size, state);
    if (gaps.type === "null") return;
    const { values } = numbersIn(gaps);
    this.gaps = grown(this.gaps, size);
    for (let row = 0; row < groups.length; row++) this.gaps[groups[row]] |= values[row];
  }

  finish(size: number): Column {
    const { gaps, call } = this;
    const propagates = gaps.length > 0 && call.callee.missing !== "weighed";
    // A sum that is missing anyway must not overflow.
    if (propagates) for (let group = 0; group < size; group++) if (gaps[group] > 0) this.accumulator.forget?.(group);
    const result = pointingAt(call.span, () => this.accumulator.finish(size));
    if (!propagates) return result;
    return result.take(rowRange(0, size).map((group) => (gaps[group] > 0 ? -1 : group)));
  }

  /** The operands whose missing values made `result`, the results of some groups or of all, missing. */
  missingOperands(groups: Int32Array | undefined, result: Column): string[] {
    const valid = this.gaps.length === 0 ? null : validityOf(result);
    if (valid === null) return [];
    const bits = valid.reduce((all, isValid, i) => (isValid ? all : all | this.gaps[groups?.[i] ?? i]), 0);
    return this.call.args.filter((_, index) => bits & (1 << index)).map(labelOf);
  }

  get byteLength(): number {
    return this.accumulator.byteLength + this.gaps.byteLength;
  }

  free(): void {
    this.accumulator.free?.();
  }

  spill(context: Context): void {
    this.accumulator.spill?.(context);
  }

  private noteGaps({ groups, size }: GroupedRows, valid: Uint8Array, bit: number): void {
    this.gaps = grown(this.gaps, size);
    const { gaps } = this;
    for (let row = 0; row < groups.length; row++) if (valid[row] === 0) gaps[groups[row]] |= bit;
  }
}

/** The one warning that a stage gives about aggregates that came out missing. */
export function warnOfMissing(missingOperands: ReadonlySet<string>, context: Context): void {
  if (missingOperands.size === 0) return;
  const names = [...missingOperands].sort();
  const listed = names.slice(0, 8).map(quoted).join(", ") + (names.length > 8 ? ", ..." : "");
  context.warn({
    code: "MISSING_AGGREGATE",
    message: `some aggregates are missing, because ${listed} ${names.length === 1 ? "has" : "have"} missing values. Use ${advise("skipMissing", true)} or skipMissing() to leave them out.`,
    column: names[0],
  });
}
