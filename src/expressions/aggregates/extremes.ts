import { grown, NO_ROWS, rowRange, rowsWhere, tidyValidity } from "../../columns/arrays/rows.js";
import { isScalarName } from "../../columns/types/index.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { asText } from "../../columns/unify/unify.js";
import { widen } from "../../columns/unify/widen.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { orderOfText } from "../../columns/vectors/string-vector.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import type { WeirError } from "../../errors/weir-error.js";
import type { Arguments } from "../core/arguments.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn } from "./accumulator.js";
import { Picks } from "./picks.js";

/** `min` with a sign of -1, and `max` with 1. Numbers and text are kept apart, since a column cannot be both. */
export class Extreme implements Accumulator {
  private readonly numbers: NumberExtremes;
  private readonly picks = new Picks();
  private hasText = false;
  /** Scratch: each group's best row in the batch in hand, and -1 between batches. */
  private bestRows = new Int32Array(0);

  constructor(
    private readonly sign: 1 | -1,
    private readonly args: Arguments,
  ) {
    this.numbers = new NumberExtremes(sign, args);
  }

  add({ groups, size }: Pick<GroupedRows, "groups" | "size">, [values]: readonly Column[]): void {
    if (isScalarName(values.type)) this.numbers.add(groups, size, numbersIn(values));
    else this.addText(groups, size, values);
    if (this.hasText && this.numbers.type.type !== "null") throw mixedTypes(this.args);
  }

  state(size: number): Column[] {
    return [this.numbers.of(rowRange(0, size)), this.picks.all(size)];
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    for (const values of state) this.add({ groups, size }, [values]);
  }

  finish(size: number): Column {
    return this.hasText ? this.picks.all(size) : this.numbers.of(rowRange(0, size));
  }

  get byteLength(): number {
    return this.numbers.byteLength + this.picks.byteLength + this.bestRows.byteLength;
  }

  private addText(groups: Int32Array, size: number, values: Column): void {
    this.hasText = true;
    this.bestRows = grown(this.bestRows, size, -1);
    const { bestRows } = this;
    const beats = this.comparer(values);
    for (let row = 0; row < groups.length; row++) {
      if (bestRows[groups[row]] < 0 || beats(row, bestRows[groups[row]])) bestRows[groups[row]] = row;
    }
    const rows = rowsWhere(groups.length, (row) => bestRows[groups[row]] === row);
    const touched = rows.map((row) => groups[row]);
    for (const group of touched) bestRows[group] = -1;
    const beatsHeld = this.comparer(concatColumns([values.take(rows), this.picks.get(touched, size)]));
    this.picks.set(
      groups,
      size,
      values,
      rows.filter((_, i) => beatsHeld(i, rows.length + i)),
    );
  }

  /** Whether one row is better than another. Any value is better than missing. */
  private comparer(values: Column): (a: number, b: number) => boolean {
    const { sign } = this;
    const column = this.args.ordered(0, values);
    const valid = validityOf(column);
    const text = column instanceof CategoricalVector ? undefined : asText(column);
    const codes = column instanceof CategoricalVector ? column.codes : NO_ROWS;
    const order = (a: number, b: number) => (text ? orderOfText(text, a, text, b) : codes[a] - codes[b]);
    return (a, b) => valid?.[a] !== 0 && (valid?.[b] === 0 || order(a, b) * sign > 0);
  }
}

/** The least or greatest value of a fixed-width type in each group. NaN wins either way. */
export class NumberExtremes {
  /** No rows, in the widest type so far. */
  type = NumberVector.missing(0);
  /** Each value times the sign, so that greater is better. */
  private values = new Float64Array(0);
  private residuals: Int16Array | null = null;
  private seen = new Uint8Array(0);

  constructor(
    private readonly sign: 1 | -1,
    private readonly args: Arguments,
  ) {}

  /** With `after`, it is told each row once that row has been taken in. */
  add(groups: Int32Array, size: number, x: NumberVector, after?: (row: number) => void): void {
    this.prepare(size, x);
    const { values: best, residuals, seen, sign } = this;
    const { values, valid } = x;
    for (let row = 0; row < groups.length; row++) {
      if (valid === null || valid[row] === 1) {
        const group = groups[row];
        const value = values[row] * sign;
        const isBetter =
          value > best[group] ||
          Number.isNaN(value) ||
          (residuals !== null && value === best[group] && x.residualAt(row) * sign > residuals[group]);
        if (isBetter) best[group] = value;
        if (isBetter && residuals !== null) residuals[group] = x.residualAt(row) * sign;
        seen[group] = 1;
      }
      after?.(row);
    }
  }

  /** The extreme so far of each of the given groups. */
  of(groups: Int32Array): NumberVector {
    const out = this.slots(groups.length);
    for (let i = 0; i < groups.length; i++) out.copy(i, groups[i]);
    return out.finish();
  }

  /** A result to be filled by copying the extremes that groups have at the time. */
  slots(length: number): { copy(row: number, group: number): void; finish(): NumberVector } {
    const [values, valid, residuals] = [new Float64Array(length), new Uint8Array(length), new Int16Array(length)];
    return {
      copy: (row, group) => {
        if (this.seen[group] !== 1) return;
        values[row] = this.values[group] * this.sign;
        valid[row] = 1;
        if (this.residuals !== null) residuals[row] = this.residuals[group] * this.sign;
      },
      finish: () => {
        const { type, dataType } = this.type;
        return new NumberVector(
          dataType,
          values,
          tidyValidity(valid),
          this.residuals && type !== "float" ? residuals : null,
        );
      },
    };
  }

  get byteLength(): number {
    return this.values.length * 11;
  }

  private prepare(size: number, x: NumberVector): void {
    if (!x.dataType.equals(this.type.dataType)) {
      const widest = widen(this.type, new NumberVector(x.dataType, new Float64Array(0)));
      if (!(widest instanceof NumberVector)) throw mixedTypes(this.args);
      this.type = widest;
    }
    this.values = grown(this.values, size, -Infinity);
    this.seen = grown(this.seen, size);
    if (x.residual !== null || this.residuals !== null)
      this.residuals = grown(this.residuals ?? new Int16Array(0), size);
  }
}

function mixedTypes(args: Arguments): WeirError {
  return args.error(
    0,
    "TYPE_MISMATCH",
    `its type changes along the input. Give it one, with ${advise("types")} or string().`,
  );
}
