import { grown, NO_ROWS, rowsWhere, tidyValidity } from "../../columns/arrays/rows.js";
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
import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Arguments } from "../core/arguments.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn } from "./accumulator.js";
import { Picks } from "./picks.js";

/** `min` with a sign of -1, and `max` with 1. Numbers and text are kept apart, since a column cannot be both. */
export class Extreme implements Accumulator {
  /** The mask is that of the one operand. */
  readonly takesMask = true;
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
    return [this.numbers.all(size), this.picks.all(size)];
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    for (const values of state) this.add({ groups, size }, [values]);
  }

  finish(size: number): Column {
    return this.hasText ? this.picks.all(size) : this.numbers.all(size);
  }

  get byteLength(): number {
    return this.numbers.byteLength + this.picks.byteLength + this.bestRows.byteLength;
  }

  free(): void {
    this.numbers.free();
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
  /** kernels/assembly/aggregates/extremes.ts explains them. */
  private readonly cells = new Region(Float64Array);
  private hasResiduals = false;

  constructor(
    private readonly sign: 1 | -1,
    private readonly args: Arguments,
  ) {}

  add(groups: Int32Array, size: number, x: NumberVector, history?: Float64Array): void {
    this.prepare(x);
    const rows = [groups, x.values, x.residual, x.valid, groups.length];
    call("keepExtremes", inOut(this.cells.reserve(size * 2)), ...rows, this.sign, history ? out(history) : null);
  }

  /** `add`, which gives the extreme of each row's group up to that row. */
  running(groups: Int32Array, size: number, x: NumberVector): NumberVector {
    const history = beside(Float64Array, x.length * 2, groups, x.values);
    this.add(groups, size, x, history);
    return this.read(history, x.length);
  }

  all(size: number): NumberVector {
    return this.read(this.cells.reserve(size * 2), size);
  }

  get byteLength(): number {
    return this.cells.byteLength;
  }

  free(): void {
    this.cells.free();
  }

  private read(cells: Float64Array, length: number): NumberVector {
    const [values, valid] = [beside(Float64Array, length, cells), beside(Uint8Array, length, cells)];
    const residual = this.hasResiduals && this.type.type !== "float" ? new Int16Array(length) : null;
    call("readExtremes", cells, length, this.sign, out(values), out(valid), residual && out(residual));
    return new NumberVector(this.type.dataType, values, tidyValidity(valid), residual);
  }

  private prepare(x: NumberVector): void {
    if (!x.dataType.equals(this.type.dataType)) {
      const widest = widen(this.type, new NumberVector(x.dataType, new Float64Array(0)));
      if (!(widest instanceof NumberVector)) throw mixedTypes(this.args);
      this.type = widest;
    }
    this.hasResiduals ||= x.residual !== null;
  }
}

function mixedTypes(args: Arguments): WeirError {
  return args.error(
    0,
    "TYPE_MISMATCH",
    `its type changes along the input. Give it one, with ${advise("types")} or string().`,
  );
}
