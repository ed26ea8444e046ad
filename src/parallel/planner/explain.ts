import type { Needed } from "../../columns/batch/needed-columns.js";
import { DIRECTION } from "../../columns/batch/ordering.js";
import type { EarlyFilter, Plan } from "../../stream/operator.js";
import { optimize } from "./optimize.js";

/** What the planner makes of some stages, a line for each step. `labels` says what to call the stages. */
export function explain(plans: readonly Plan<unknown>[], labels: readonly string[]): string[] {
  const { needs, stages } = optimize(plans);
  const lines = stages.flatMap(({ sideNeeds, left, right }, index) => [
    ...early(left),
    labels[index],
    ...(plans[index].side ? [reading(sideNeeds), ...early(right)].map((line) => `  right side: ${line}`) : []),
  ]);
  return [reading(needs), ...lines];
}

function reading(needs: Needed): string {
  if (needs === "all") return "read every column";
  // The others are there only in case a column has such an odd name.
  const names = [...needs].filter((name) => name === name.trim() && !name.includes("=") && !DIRECTION.test(name));
  return names.length > 0 ? `read only ${names.sort().join(", ")}` : "read no column";
}

function early(filter: EarlyFilter | undefined): string[] {
  return filter ? [`filter early by ${filter.predicates.map(({ text }) => text).join(" && ")}`] : [];
}
