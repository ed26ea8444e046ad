import { WeirError } from "../errors.js";
import * as sinks from "../sinks/index.js";
import type { Plan } from "../stream/operator.js";
import { Stage } from "../stream/stage.js";
import * as transforms from "../transforms/index.js";

/** A plan as it travels to another thread or machine. Its second input, if it has one, travels apart. */
export interface PortablePlan {
  readonly verb: string;
  readonly args: readonly unknown[];
  readonly hasSide: boolean;
}

/** Makes a plan again, by calling the library function that made it. Only stages can be made, and none opens a file. */
export function planFrom({ verb, args, hasSide }: PortablePlan): Plan<unknown> {
  const functions: Readonly<Record<string, unknown>> = verb.startsWith("format") ? sinks : transforms;
  const make = Object.hasOwn(functions, verb) ? functions[verb] : undefined;
  const stage = typeof make === "function" ? make(...(hasSide ? [[], ...args] : args)) : undefined;
  if (stage instanceof Stage && hasSide === (stage.plan.side !== undefined)) return stage.plan;
  throw new WeirError("WORKER", `${verb} cannot run on a worker.`);
}
