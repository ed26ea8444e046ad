import type { Needed } from "../../columns/batch/needed-columns.js";
import { DIRECTION } from "../../columns/batch/ordering.js";
import { Context } from "../../stream/context/context.js";
import { openOperator } from "../../stream/driver.js";
import type { EarlyFilter, Plan } from "../../stream/operator.js";
import { optimize } from "./optimize.js";

/** What the planner makes of some stages, a line for each step. `labels` says what to call the stages. */
export async function explain(
  plans: readonly Plan<unknown>[],
  labels: readonly string[],
  params?: Context["params"],
): Promise<string[]> {
  const { needs, stages } = optimize(plans);
  const lines = [`${reading(needs)}${ON_ALL_THREADS}`];
  for (const [index, { sideNeeds, left, right }] of stages.entries()) {
    lines.push(...early(left), `${labels[index]}${await threadsOf(plans[index], params)}`);
    if (plans[index].side)
      lines.push(...[`${reading(sideNeeds)}${ON_ALL_THREADS}`, ...early(right)].map((line) => `  right side: ${line}`));
  }
  return lines;
}

const ON_ALL_THREADS = "  [all threads]";

/** It asks an operator that gets no input. */
async function threadsOf(plan: Plan<unknown>, params: Context["params"] | undefined): Promise<string> {
  const context = new Context({ params });
  try {
    const { rowWise, partial } = await openOperator(plan, context, []);
    return rowWise ? ON_ALL_THREADS : partial ? "  [all threads, then merged]" : "  [main thread]";
  } finally {
    context.close();
  }
}

function reading(needs: Needed): string {
  if (needs === "all") return "read every column";
  // The others are there only in case a column has such an odd name.
  const names = [...needs].filter((name) => name === name.trim() && !name.includes("=") && !DIRECTION.test(name));
  return names.length > 0 ? `read only ${names.sort().join(", ")}` : "read no column";
}

function early(filter: EarlyFilter | undefined): string[] {
  if (filter === undefined) return [];
  const { predicates, top } = filter;
  const line = top
    ? `keep early only what may be in the top ${top.n}`
    : `filter early by ${predicates.map(({ text }) => text).join(" && ")}`;
  return [`${line}${ON_ALL_THREADS}`];
}
