import { gatherInts, rowRange, tidyValidity } from "../../columns/arrays/rows.js";
import { isScalarName } from "../../columns/types/index.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { asText } from "../../columns/unify/unify.js";
import { widen } from "../../columns/unify/widen.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import type { WeirError } from "../../errors/weir-error.js";
import { beside } from "../../kernels/arena.js";
import { call, callForRows, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Arguments } from "../core/arguments.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn } from "./accumulator.js";
import { joinGroups } from "./lists.js";
import { Picks } from "./picks.js";

/** `min` with a sign of -1, and `max` with 1. Numbers and text are kept apart, since a column cannot be both. */
export class Extreme implements Accumulator {
  /** The mask is that of the one operand. */
  readonly takesMask = true;
  private readonly numbers: NumberExtremes;
  private readonly picks = new Picks();
  private hasText = false;
  /** Scratch: each group's best row in the batch in hand, and -1 between batches. */
  private readonly bestRows = new Region(Int32Array, -1);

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
    this.bestRows.free();
  }

  private addText(groups: Int32Array, size: number, values: Column): void {
    this.hasText = true;
    const rows = this.bestIn(groups, size, values);
    const touched = gatherInts(groups, rows, -1);
    // Each group's held value comes before its new one, and so wins a tie.
    const pairs = concatColumns([this.picks.get(touched, size), values.take(rows)]);
    const winners = this.bestIn(joinGroups([{ groups: touched }, { groups: touched }]), size, pairs);
    this.picks.set(
      groups,
      size,
      values,
      winners.filter((row) => row >= rows.length).map((row) => rows[row - rows.length]),
    );
  }

  /** The best row of each group that has a value. */
  private bestIn(groups: Int32Array, size: number, values: Column): Int32Array {
    const column = this.args.ordered(0, values);
    const { bytes, starts, ends, valid, length } = (
      column instanceof CategoricalVector ? sortableCodes(column) : asText(column)
    ).forKernels();
    const best = inOut(this.bestRows.reserve(size));
    return callForRows("extremeRows", length, bytes, starts, ends, valid, groups, length, this.sign, best);
  }
}

/** Each code as four bytes, the most significant first, which order as the levels do. */
function sortableCodes(column: CategoricalVector): StringVector {
  const bytes = Buffer.from(Uint32Array.from(column.codes).buffer).swap32();
  const offsets = rowRange(0, column.length + 1).map((row) => row * 4);
  return StringVector.fromOffsets(bytes, offsets, validityOf(column));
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
