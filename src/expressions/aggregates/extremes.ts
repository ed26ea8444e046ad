import { CategoricalVector } from "../../columns/coded-column.js";
import type { Column } from "../../columns/column.js";
import { concatColumns } from "../../columns/concat.js";
import { NumberVector } from "../../columns/number-vector.js";
import { grown, NO_ROWS, rowRange, rowsWhere, tidyValidity } from "../../columns/rows.js";
import { isScalarName } from "../../columns/types/index.js";
import { asText } from "../../columns/unify.js";
import { validityOf } from "../../columns/vector.js";
import { widen } from "../../columns/widener.js";
import type { WeirError } from "../../errors.js";
import type { Arguments } from "../arguments.js";
import { orderOfText } from "../functions/comparison.js";
import { type Accumulator, type GroupedRows, numbersIn } from "./accumulator.js";
import { Picks } from "./picks.js";

/** `min` with a sign of -1, and `max` with 1. Numbers and text are kept apart, since a column cannot be both. */
export class Extreme implements Accumulator {
  private readonly numbers: NumberExtremes;
  private readonly picks = new Picks();
  private hasText = false;
  /** Scratch: each group's best row in the batch in hand, and -1 between batches. */
  private leaders = new Int32Array(0);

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
    return this.numbers.byteLength + this.picks.byteLength + this.leaders.byteLength;
  }

  private addText(groups: Int32Array, size: number, values: Column): void {
    this.hasText = true;
    this.leaders = grown(this.leaders, size, -1);
    const { leaders } = this;
    const beats = this.comparer(values);
    for (let row = 0; row < groups.length; row++) {
      if (leaders[groups[row]] < 0 || beats(row, leaders[groups[row]])) leaders[groups[row]] = row;
    }
    const rows = rowsWhere(groups.length, (row) => leaders[groups[row]] === row);
    const touched = rows.map((row) => groups[row]);
    for (const group of touched) leaders[group] = -1;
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
  private rests: Int16Array | null = null;
  private seen = new Uint8Array(0);

  constructor(
    private readonly sign: 1 | -1,
    private readonly args: Arguments,
  ) {}

  /** With `after`, it is told each row once that row has been taken in. */
  add(groups: Int32Array, size: number, x: NumberVector, after?: (row: number) => void): void {
    this.prepare(size, x);
    const { values: best, rests, seen, sign } = this;
    const { values, valid } = x;
    for (let row = 0; row < groups.length; row++) {
      if (valid === null || valid[row] === 1) {
        const group = groups[row];
        const value = values[row] * sign;
        const isBetter =
          value > best[group] ||
          Number.isNaN(value) ||
          (rests !== null && value === best[group] && x.restAt(row) * sign > rests[group]);
        if (isBetter) best[group] = value;
        if (isBetter && rests !== null) rests[group] = x.restAt(row) * sign;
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
    const [values, valid, rests] = [new Float64Array(length), new Uint8Array(length), new Int16Array(length)];
    return {
      copy: (row, group) => {
        if (this.seen[group] !== 1) return;
        values[row] = this.values[group] * this.sign;
        valid[row] = 1;
        if (this.rests !== null) rests[row] = this.rests[group] * this.sign;
      },
      finish: () => {
        const { type, zone } = this.type;
        return new NumberVector(type, values, tidyValidity(valid), this.rests && type !== "float" ? rests : null, zone);
      },
    };
  }

  get byteLength(): number {
    return this.values.length * 11;
  }

  private prepare(size: number, x: NumberVector): void {
    if (x.type !== this.type.type || x.zone !== this.type.zone) {
      const widest = widen(this.type, new NumberVector(x.type, new Float64Array(0), null, null, x.zone));
      if (!(widest instanceof NumberVector)) throw mixedTypes(this.args);
      this.type = widest;
    }
    this.values = grown(this.values, size, -Infinity);
    this.seen = grown(this.seen, size);
    if (x.rest !== null || this.rests !== null) this.rests = grown(this.rests ?? new Int16Array(0), size);
  }
}

function mixedTypes(args: Arguments): WeirError {
  return args.error(0, "TYPE_MISMATCH", "its type changes along the input. Give it one, with --type or string().");
}
