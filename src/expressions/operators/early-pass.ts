import type { Batch } from "../../columns/batch/batch.js";
import { arenaOfBatch } from "../../columns/batch/in-place.js";
import { spellingOf } from "../../columns/text/inference-state.js";
import { TextColumn } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { type Expression, partsInOrder } from "../core/expression.js";
import { Scope } from "../core/scope.js";
import type { GroupState } from "../windows/group-state.js";

/**
 * The first pass over rows that are being stored, made as they arrive: they are then cached, and other threads have the
 * reading to do. It is given up if a column that it reads changes its type, or if it fails, as it might not in the final types.
 */
export class EarlyPass {
  /** `undefined` once it was given up. */
  state: GroupState | undefined;
  private readonly context: Context;
  private readonly names: readonly string[];
  private types: readonly unknown[] | undefined;

  constructor(expressions: readonly Expression[], newState: (context: Context) => GroupState, parent: Context) {
    this.context = parent.child();
    this.state = newState(this.context);
    this.names = partsInOrder(expressions).flatMap((part) => (part.kind === "column" ? [part.name] : []));
  }

  add(batch: Batch): void {
    if (this.state === undefined) return;
    const types = this.names.flatMap((name) => (batch.has(name) ? typeOf(batch.column(name)) : [Number.NaN]));
    this.types ??= types;
    try {
      if (this.types.every((part, index) => part === types[index]))
        this.state.next(Scope.of(batch), arenaOfBatch(batch));
      else this.giveUp();
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      this.giveUp();
    }
  }

  giveUp(): void {
    this.state = undefined;
    this.context.close();
  }
}

/** Item by item the same for two columns only if joining them changes neither. NaN equals nothing. */
function typeOf(column: Column): unknown[] {
  if (column instanceof TextColumn) {
    const { ruledOut, seen, kinds, isWide = false } = column.inference;
    return [column.format.file, spellingOf(column.format), ruledOut, seen, kinds, isWide];
  }
  if (column instanceof NumberVector) return [column.dataType, column.residual === null];
  return [column instanceof StringVector ? column.type : Number.NaN];
}
