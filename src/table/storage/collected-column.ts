import type { Field } from "../../columns/batch/batch.js";
import { PoolDecision } from "../../columns/dictionary/pool-decision.js";
import { KeyDictionary } from "../../columns/hash/key-dictionary.js";
import { spellingOf } from "../../columns/text/inference-state.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { ambiguityOf } from "../../columns/text/type-errors.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { conform, widen } from "../../columns/unify/widen.js";
import { allocateCodes, type Codes } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { narrowed } from "../../columns/vectors/narrow-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";

/** The most distinct cells that are worth dictionary-encoding: their ids fit in two bytes. */
const MOST_CELLS = 0xffff;

/**
 * One column on its way into a `Table`. Text must be kept as typed until the end, since a late value may yet widen its
 * type. While the cells repeat, each distinct one is kept once, and a row is just its id.
 */
export class CollectedColumn {
  length = 0;
  private readonly cells = new KeyDictionary("stored");
  private spelling: string | undefined;
  /** The leading rows, as ids into `cells`. */
  private readonly numbered: Codes[] = [];
  /** The rows after those. */
  private readonly parts: Column[] = [];

  constructor(readonly field: Field) {}

  add(part: Column): void {
    this.length += part.length;
    if (!this.canNumber(part)) {
      this.parts.push(part.compact());
      return;
    }
    const ids = this.cells.encode(part);
    const narrow = allocateCodes(ids.length, this.cells.size);
    narrow.set(ids);
    this.numbered.push(narrow);
  }

  /** Adds missing values up to a length, for the batches that lack this column. */
  padTo(length: number): void {
    if (length > this.length) this.add(NumberVector.missing(length - this.length));
  }

  /** All rows, decoded in their final type, and pooled if the field's rule says so. */
  finish(): Column {
    const cells = this.numbered.length > 0 ? [this.cells.values()] : [];
    const pieces = [...cells, ...this.parts.splice(0)];
    const type = pieces.reduce<Column | undefined>(widen, undefined) ?? NumberVector.missing(0);
    // Categoricals are concatenated in one step. Ambiguous dates keep their source text, so that `sort` can explain its refusal.
    const isFinal = type.type === "categorical" || ambiguityOf(type) !== undefined;
    const stored = isFinal ? pieces : this.decoded(pieces, type);
    if (cells.length > 0) stored[0] = stored[0].take(this.ids());
    return narrowed(stored.length === 1 ? stored[0].compact() : concatColumns(stored));
  }

  private decoded(pieces: readonly Column[], type: Column): Column[] {
    const decision = new PoolDecision(this.field, type, this.length);
    const typed = pieces.map((piece) => conform(piece, type));
    for (const piece of typed) decision.add(piece);
    return typed.map((piece) => decision.store(piece));
  }

  private canNumber(part: Column): boolean {
    if (!(part instanceof TextColumn) || part.format.final || this.parts.length > 0) return false;
    this.spelling ??= spellingOf(part.format);
    return this.cells.size <= MOST_CELLS && spellingOf(part.format) === this.spelling;
  }

  private ids(): Int32Array {
    const ids = new Int32Array(this.numbered.reduce((rows, chunk) => rows + chunk.length, 0));
    let row = 0;
    for (const chunk of this.numbered.splice(0)) {
      ids.set(chunk, row);
      row += chunk.length;
    }
    return ids;
  }
}
