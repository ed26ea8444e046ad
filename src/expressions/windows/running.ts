import { bothValid, grown, tidyValidity, type Validity } from "../../columns/arrays/rows.js";
import { SCALAR_TYPES } from "../../columns/types/index.js";
import { exactOf } from "../../columns/types/scalar-type.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { numbersIn, validFrom } from "../aggregates/accumulator.js";
import { NumberExtremes } from "../aggregates/extremes.js";
import type { Arguments } from "../core/arguments.js";
import { exactInts } from "../core/exact-ints.js";
import type { GroupedRows, Running } from "../core/function-kinds.js";
import { Lag } from "./lag.js";

export class RowNumber implements Running {
  private readonly counts = new Region(Float64Array);

  next({ groups, size }: GroupedRows): NumberVector {
    const numbers = beside(Float64Array, groups.length, groups);
    call("runningCounts", inOut(this.counts.reserve(size)), groups, groups.length, out(numbers));
    return new NumberVector("int", numbers);
  }

  get byteLength(): number {
    return this.counts.byteLength;
  }
}

/** Once a group has had a missing value, its running results are missing from there on. */
class Gaps {
  private broken = new Uint8Array(0);

  next({ groups, size }: GroupedRows, x: NumberVector, args: Arguments): Validity {
    if (args.call.skipsMissing || (x.valid === null && this.broken.length === 0)) return null;
    this.broken = grown(this.broken, size);
    const { broken } = this;
    const valid = new Uint8Array(groups.length);
    for (let row = 0; row < groups.length; row++) {
      if (!x.has(row)) broken[groups[row]] = 1;
      valid[row] = 1 - broken[groups[row]];
    }
    return tidyValidity(valid);
  }
}

export class RunningSum implements Running {
  private readonly gaps = new Gaps();
  private readonly cells = new Region(Float64Array);
  private sawFloat = false;

  next(rows: GroupedRows, args: Arguments): Column {
    const x = args.numbers(0);
    this.sawFloat ||= x.type === "float";
    const { groups, size } = rows;
    const [totals, errors] = [0, 1].map(() => beside(Float64Array, x.length, groups, x.values));
    const operands = [groups, x.values, x.residual, x.valid, x.length];
    call("runningSums", inOut(this.cells.reserve(size * 2)), ...operands, out(totals), out(errors));
    return totalsOf(totals, errors, this.sawFloat, this.gaps.next(rows, x, args));
  }

  get byteLength(): number {
    return this.cells.byteLength;
  }
}

export class RunningExtreme implements Running {
  private readonly gaps = new Gaps();
  private readonly extremes: NumberExtremes;

  constructor(sign: 1 | -1, args: Arguments) {
    this.extremes = new NumberExtremes(sign, args);
  }

  next(rows: GroupedRows, args: Arguments): Column {
    const x = args.fixed(
      0,
      SCALAR_TYPES.map(({ name }) => name),
      "a number or a date",
    );
    const { dataType, values, valid, residual } = this.extremes.running(rows.groups, rows.size, x);
    return new NumberVector(dataType, values, bothValid(valid, this.gaps.next(rows, x, args)), residual);
  }

  get byteLength(): number {
    return this.extremes.byteLength;
  }
}

// The cells of a sliding window: a compensated total of its finite values, and counts of each kind of value.
const ROWS = 2;
const VALUES = 3;
const FINITE_NONZERO = 4;
const ABOVE_ALL = 5;
const BELOW_ALL = 6;
const WIDTH = 7;

/** The sum or mean of the latest `length` rows. Each row adds its value, and takes away the one that leaves. */
export class Rolling implements Running {
  private readonly lag: Lag;
  private cells = new Float64Array(0);
  private sawFloat = false;

  constructor(
    private readonly length: number,
    private readonly gives: "sum" | "mean",
  ) {
    this.lag = new Lag(length);
  }

  next({ groups, size }: GroupedRows, args: Arguments): Column {
    const x = args.numbers(0);
    this.sawFloat ||= x.type === "float";
    this.cells = grown(this.cells, size * WIDTH);
    const { cells, length } = this;
    const leaving = numbersIn(this.lag.next(groups, size, x));
    const [totals, errors, counts] = [0, 1, 2].map(() => new Float64Array(x.length));
    const valid = new Uint8Array(x.length);
    const needed = args.call.skipsMissing ? 0 : length;
    for (let row = 0; row < x.length; row++) {
      const at = groups[row] * WIDTH;
      if (leaving.has(row)) slide(cells, at, leaving, row, -1);
      if (x.has(row)) slide(cells, at, x, row, 1);
      totals[row] = cells[at] + (cells[at + ABOVE_ALL] > 0 ? Infinity : 0) - (cells[at + BELOW_ALL] > 0 ? Infinity : 0);
      errors[row] = cells[at + 1];
      valid[row] = +(++cells[at + ROWS] >= length && cells[at + VALUES] >= needed);
      counts[row] = cells[at + VALUES] * valid[row];
    }
    return this.gives === "sum"
      ? totalsOf(totals, errors, this.sawFloat, tidyValidity(valid))
      : meansOf(totals, errors, counts);
  }

  get byteLength(): number {
    return this.cells.byteLength + this.lag.byteLength;
  }
}

/**
 * Adds a row to the window, or removes it. Infinities could never be subtracted again, so they are counted instead, and
 * NaN counts as one of each sign.
 */
function slide(cells: Float64Array, at: number, x: NumberVector, row: number, sign: 1 | -1): void {
  const value = x.values[row];
  cells[at + VALUES] += sign;
  if (!Number.isFinite(value)) {
    if (value !== -Infinity) cells[at + ABOVE_ALL] += sign;
    if (value !== Infinity) cells[at + BELOW_ALL] += sign;
  } else if (value !== 0) {
    addTo(cells, at, value * sign);
    cells[at + 1] += x.residualAt(row) * sign;
    cells[at + FINITE_NONZERO] += sign;
    // A window of zeros sums to exactly 0, whatever rounding errors came before.
    if (cells[at + FINITE_NONZERO] === 0) cells.fill(0, at, at + 2);
  }
}

/**
 * Adds to the total in `cells[at]`, and the rounding error to `cells[at + 1]`. Knuth's two-sum finds the error exactly
 * and without a branch. For ints the errors are small whole numbers, so the two cells hold the exact sum.
 */
function addTo(cells: Float64Array, at: number, value: number): void {
  const before = cells[at];
  const total = before + value;
  const taken = total - before;
  cells[at] = total;
  cells[at + 1] += before - (total - taken) + (value - taken);
}

/** Sums from the two cells that `addTo` keeps. Overwrites `totals`. */
function totalsOf(totals: Float64Array, errors: Float64Array, isFloat: boolean, valid: Validity = null): NumberVector {
  if (!call("addErrors", inOut(totals), errors, totals.length, isFloat ? Infinity : Number.MAX_SAFE_INTEGER))
    return exactInts(totals.length, (i) => (valid?.[i] === 0 ? null : exactOf(totals[i], errors[i])));
  return new NumberVector(isFloat ? "float" : "int", totals, valid);
}

function meansOf(totals: Float64Array, errors: Float64Array, counts: Float64Array): NumberVector {
  const { values } = totalsOf(totals, errors, true);
  for (let i = 0; i < values.length; i++) values[i] /= counts[i];
  return new NumberVector("float", values, validFrom(counts));
}
