import { spellingOf } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import type { Batch } from "./batch.js";

/** Watches column types across batches. While they are stable, per-batch results hold for the whole. */
export class StableTypes {
  private first: readonly unknown[] | undefined;

  constructor(private readonly names: readonly string[]) {}

  /** Whether the columns are typed as in the first batch. False too for types that concatenation may change. */
  holdFor(batch: Batch): boolean {
    const types = this.names.flatMap((name) => (batch.has(name) ? typeOf(batch.column(name)) : UNSTABLE));
    this.first ??= types;
    return this.first.every((part, index) => part === types[index]);
  }
}

/** NaN equals nothing, not even itself, so such a type never counts as unchanged. */
const UNSTABLE = Number.NaN;

function typeOf(column: Column): unknown[] {
  if (column instanceof TextColumn) {
    const { ruledOut, seen, kinds, isWide = false } = column.inference;
    return [column.format.file, spellingOf(column.format), ruledOut, seen, kinds, isWide];
  }
  if (column instanceof NumberVector) return [column.dataType, column.residual === null];
  return [column instanceof StringVector ? column.type : UNSTABLE];
}
