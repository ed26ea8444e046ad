import { badOption } from "../../../errors/weir-error.js";
import { gapIn, positionIn } from "../../arrays/positions.js";
import { rowRange, rowsWhere } from "../../arrays/rows.js";
import { type ColumnLike, columnOf } from "../../batch/batch.js";
import type { TypeName, Value } from "../../types/names.js";
import { allocateCodes, type CodedColumn, type Codes } from "../../vectors/coded-column.js";
import { Column, compareValues } from "../../vectors/column.js";
import { Draft } from "./draft.js";

/** The bits in a code. */
export type CodeWidth = 8 | 16 | 32;

/** What `Pooled` and `Categorical` have in common: codes, and writes that never show in another column. */
export abstract class EditableColumn<Self extends Column> extends Column {
  /** @internal */
  protected readonly draft: Draft;
  /** @internal The width that the user chose, below which codes never go. */
  protected leastWidth: CodeWidth;
  /** @internal The codes that were last handed out, and the column that they are a copy of. */
  private shown: { of: CodedColumn; codes: Codes } | undefined;

  /** @internal */
  protected constructor(column: CodedColumn, leastWidth: CodeWidth = 8) {
    super();
    if (![8, 16, 32].includes(leastWidth)) {
      throw badOption(`codeWidth must be 8, 16 or 32, not ${String(leastWidth)}.`);
    }
    this.draft = new Draft(column);
    this.leastWidth = leastWidth;
  }

  /** @internal */
  abstract override snapshot(): CodedColumn;

  /** @internal A new column of this kind and code width. */
  protected abstract like(column: Column): Self;

  get type(): TypeName {
    return this.draft.kind.type;
  }

  override get isOrdered(): boolean {
    return this.draft.kind.isOrdered;
  }

  get length(): number {
    return this.draft.length;
  }

  /** The narrowest width that numbers the pool or the levels, unless a wider one was chosen. It grows by itself. */
  get codeWidth(): CodeWidth {
    const entries = this.snapshot().pool.length;
    return entries > 0xffff || this.leastWidth === 32 ? 32 : entries > 0xff ? 16 : this.leastWidth;
  }

  /** A copy of the codes: 0 for missing, and else the 1-based position of the value in the pool or the levels. */
  get codes(): Codes {
    const of = this.snapshot();
    if (this.shown?.of !== of || this.shown.codes.BYTES_PER_ELEMENT * 8 !== this.codeWidth) {
      this.shown = { of, codes: allocateCodes(of.length, 2 ** this.codeWidth - 1) };
      this.shown.codes.set(of.codes);
    }
    return this.shown.codes;
  }

  get(row: number): Value {
    return this.draft.get(positionIn(this.length, row));
  }

  /** Writes one value. A value of the wrong type is an error, and changes nothing. */
  set(row: number, value: unknown): this {
    this.draft.write([positionIn(this.length, row)], [value])();
    return this;
  }

  /** Adds values at the end. */
  push(...values: unknown[]): this {
    return this.insert(this.length, ...values);
  }

  /** Adds values before a row. */
  insert(row: number, ...values: unknown[]): this {
    this.draft.insert(gapIn(this.length, row), values)();
    return this;
  }

  /** Removes rows. The pool or the levels stay as they are. */
  delete(...rows: number[]): this {
    const gone = new Set(rows.map((row) => positionIn(this.length, row)));
    this.draft.replace(this.snapshot().take(rowsWhere(this.length, (row) => !gone.has(row))));
    return this;
  }

  take(rows: Int32Array | readonly number[]): Self {
    const chosen = Int32Array.from(rows, (row) => (row === -1 ? row : positionIn(this.length, row)));
    return this.like(this.snapshot().take(chosen));
  }

  /** A new column of the rows from `start` up to but not including `end`, as for arrays. It shares the pool. */
  slice(start?: number, end?: number): Self {
    return this.take(rowRange(0, this.length).subarray(start, end));
  }

  /** A new column that shares all storage with this one, until either is written to. */
  copy(): Self {
    return this.like(this.snapshot());
  }

  /** Whether the values are the same, row by row, whatever their storage or levels. */
  equals(other: ColumnLike): boolean {
    return sameValues(this.snapshot(), columnOf(other));
  }

  override decode(): Column {
    return this.snapshot().decode();
  }

  override get byteLength(): number {
    return this.snapshot().byteLength;
  }
}

/** Missing equals missing, `NaN` equals itself, and 1 equals 1.0. */
export function sameValues(a: Column, b: Column): boolean {
  if (a.length !== b.length) return false;
  for (let row = 0; row < a.length && a !== b; row++) if (!sameValue(a.get(row), b.get(row))) return false;
  return true;
}

function sameValue(a: Value, b: Value): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => sameValue(item, b[i]));
  const isNumber = (value: Value) => typeof value === "number" || typeof value === "bigint";
  return a === b || (isNumber(a) && isNumber(b) && compareValues(a, b) === 0);
}
