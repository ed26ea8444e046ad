import type { Needed } from "../../columns/batch/needed-columns.js";
import type { EarlyFilter, Plan, Predicate } from "../../stream/operator.js";

/** A stage, with what the planner has found for it. None of that changes a result, a warning or an error. */
export interface PlannedStage {
  /** What is needed of its second input. */
  readonly sideNeeds: Needed;
  /** Filters that come later, and are applied to its input and its second input as well. */
  readonly left?: EarlyFilter;
  readonly right?: EarlyFilter;
}

export interface Planned {
  /** What is needed of the job's input. */
  readonly needs: Needed;
  readonly stages: readonly PlannedStage[];
}

/**
 * One pass over the stages between a job's input and its output, from last to first. A stage of a user's own has no plan,
 * and like any verb that does not say otherwise, needs every column and every row.
 */
export function optimize(plans: readonly (Plan<unknown> | undefined)[]): Planned {
  const stages: PlannedStage[] = [];
  let needs: Needed = "all";
  let predicates: readonly Predicate[] = [];
  let limit: number | undefined;
  for (const plan of plans.toReversed()) {
    needs = plan?.needs?.(needs) ?? "all";
    const { left, right, passed = [] } = plan?.pushDown?.(predicates, limit) ?? {};
    [predicates, limit] = [passed, plan?.limit];
    stages.unshift({ sideNeeds: plan?.sideNeeds ?? needs, left: unlessEmpty(left), right: unlessEmpty(right) });
  }
  return { needs, stages };
}

function unlessEmpty(filter: EarlyFilter | undefined): EarlyFilter | undefined {
  return filter?.predicates.length || filter?.top ? filter : undefined;
}
