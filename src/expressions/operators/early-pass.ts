import type { Batch } from "../../columns/batch/batch.js";
import { arenaOfBatch } from "../../columns/batch/in-place.js";
import { SteadyTypes } from "../../columns/batch/steady-types.js";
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
  private readonly types: SteadyTypes;

  constructor(expressions: readonly Expression[], newState: (context: Context) => GroupState, parent: Context) {
    this.context = parent.child();
    this.state = newState(this.context);
    const parts = partsInOrder(expressions);
    this.types = new SteadyTypes(parts.flatMap((part) => (part.kind === "column" ? [part.name] : [])));
  }

  add(batch: Batch): void {
    if (this.state === undefined) return;
    try {
      if (this.types.holdFor(batch)) this.state.next(Scope.of(batch), arenaOfBatch(batch));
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
