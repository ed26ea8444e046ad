import type { Batch } from "../../columns/batch/batch.js";
import { arenaOfBatch } from "../../columns/batch/in-place.js";
import { StableTypes } from "../../columns/batch/stable-types.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { type Expression, partsInOrder } from "../core/expression.js";
import { Scope } from "../core/scope.js";
import type { GroupState } from "../windows/group-state.js";

/**
 * Runs the first pass over stored rows as they arrive, while they are still in the cache and other threads are busy
 * reading. The pass is abandoned if a column that it reads changes type, or on an error, which the final types might
 * not give.
 */
export class EarlyPass {
  /** `undefined` once the pass is abandoned. */
  state: GroupState | undefined;
  private readonly context: Context;
  private readonly types: StableTypes;

  constructor(expressions: readonly Expression[], newState: (context: Context) => GroupState, parent: Context) {
    this.context = parent.child();
    this.state = newState(this.context);
    const parts = partsInOrder(expressions);
    this.types = new StableTypes(parts.flatMap((part) => (part.kind === "column" ? [part.name] : [])));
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
