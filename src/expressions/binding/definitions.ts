import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { type Aggregator, customAggregate } from "../aggregates/custom.js";
import type { Expression } from "../core/expression.js";
import { type Assignment, parseAssignments, parseExpression, type Syntax } from "../syntax/parse.js";
import { spanOver } from "../syntax/span.js";
import type { Binder } from "./binder.js";
import { checkCalls, groupDepth } from "./catalog.js";

/** One result that a user asked for: by an expression, a function or an aggregate of their own. */
export type Definition<Fn> =
  | ({ readonly kind: "expression" } & Assignment)
  | { readonly kind: "function"; readonly name: string; readonly compute: Fn }
  | {
      readonly kind: "aggregator";
      readonly name: string;
      readonly aggregator: Aggregator;
      readonly operands: readonly Syntax[];
    };

/** `"a = x, b = y"`, a list of such texts, or an object. */
export type Definitions<Fn> = string | readonly string[] | Readonly<Record<string, string | Fn | Aggregator>>;

/** Parses what a verb was given, so that a mistake in it is reported when the stage is made. */
export function parseDefinitions<Fn extends (...args: never[]) => unknown>(
  verb: string,
  given: Definitions<Fn>,
): Definition<Fn>[] {
  if (typeof given === "string" || isList(given)) {
    const assignments = [given].flat().flatMap(parseAssignments);
    return assignments.map(({ name, value }) => ({ kind: "expression", name, value: checked(value) }));
  }
  if (typeof given !== "object" || given === null)
    throw badOption(`${verb} needs what to compute, as "name = expression" or { name: "expression" }.`);
  return Object.entries(given).map(([name, value]): Definition<Fn> => {
    if (typeof value === "string") return { kind: "expression", name, value: parseChecked(value) };
    if (typeof value === "function") return { kind: "function", name, compute: value };
    if (isAggregator(value))
      return { kind: "aggregator", name, aggregator: value, operands: [value.of].flat().map(parseChecked) };
    const reason = `${quoted(name)} must be an expression as text, a function, or an aggregate with of, start, add and merge.`;
    throw new WeirError("BAD_OPTION", reason, { column: name });
  });
}

export function aggregatorCall(
  { name, aggregator, operands }: Definition<unknown> & { kind: "aggregator" },
  binder: Binder,
): Expression {
  return binder.callWith(customAggregate(name, aggregator), operands, spanOver(""));
}

export function parseChecked(text: string): Syntax {
  return checked(parseExpression(text));
}

/** The nesting depth of aggregates and windows in some definitions. Infinite for a user's own function or aggregate. */
export function depthOf(definitions: readonly Definition<unknown>[]): number {
  return definitions.reduce(
    (most, item) => Math.max(most, item.kind === "expression" ? groupDepth(item.value) : Infinity),
    0,
  );
}

function checked(syntax: Syntax): Syntax {
  checkCalls(syntax);
  return syntax;
}

function isList(value: unknown): value is readonly string[] {
  return Array.isArray(value);
}

function isAggregator(value: unknown): value is Aggregator {
  if (typeof value !== "object" || value === null || !("of" in value)) return false;
  return ["start", "add", "merge"].every((method) => typeof Reflect.get(value, method) === "function");
}
