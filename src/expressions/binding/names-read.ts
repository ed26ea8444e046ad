// What expressions read, as far as their text tells. The planner asks before any input is seen.

import { type Needed, namedIn, union } from "../../columns/batch/needed-columns.js";
import type { Predicate } from "../../stream/operator.js";
import { parseAssignments, parseExpression, partsOf, type Syntax } from "../syntax/parse.js";
import { textAt } from "../syntax/span.js";

/** For text, or lists and objects of it. A function may read any column. */
export function namesRead(expressions: unknown): Needed {
  if (expressions === undefined) return new Set();
  if (typeof expressions === "string")
    return union(...parseAssignments(expressions).map(({ value }) => namesIn(value)));
  const isCollection = typeof expressions === "object" && expressions !== null && !(expressions instanceof RegExp);
  return isCollection ? union(...Object.values(expressions).map(namesRead)) : "all";
}

function namesIn(syntax: Syntax): Needed {
  const parts = [...partsOf(syntax)];
  if (parts.some((part) => part.kind === "call" && ["each", "cols"].includes(part.name))) return "all";
  return new Set(parts.flatMap((part) => (part.kind === "name" ? [part.name] : [])));
}

/** For what `by` takes, where text is a selector or computed keys. */
export function keysRead(keys: unknown): Needed {
  return union(...[keys ?? []].flat().map(keyRead));
}

function keyRead(key: unknown): Needed {
  try {
    if (typeof key !== "string") return namesRead(key);
    if (!/[=<>%+(]|\s-\s/.test(key)) return namedIn(key);
    const items = parseAssignments(key);
    if (items.some(({ name, value }) => name === undefined && value.kind !== "name")) return "all";
    // A column may be called `a = b`.
    return union(namesRead(key), new Set(key.split(",").flatMap((piece) => [piece, piece.trim()])));
  } catch {
    // The text is a selector after all, or a mistake that the verb will report.
    return "all";
  }
}

const COMPARING = ["==", "!=", "<", "<=", ">", ">="];

/** The parts of a condition that only compares columns with literals, joined by `&&`. No value can make those fail. */
export function predicatesIn(condition: string): Predicate[] | undefined {
  const parts = conjunctsOf(parseExpression(condition)).map(predicateOf);
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

function conjunctsOf(syntax: Syntax): Syntax[] {
  return syntax.kind === "call" && syntax.name === "&&" ? syntax.args.flatMap(conjunctsOf) : [syntax];
}

function predicateOf(syntax: Syntax): Predicate | undefined {
  if (syntax.kind !== "call" || !COMPARING.includes(syntax.name)) return undefined;
  const [column, literal] = syntax.args[0].kind === "name" ? syntax.args : syntax.args.toReversed();
  if (column.kind !== "name" || literal.kind !== "literal") return undefined;
  const isText = typeof literal.value === "string";
  return isText || typeof literal.value === "number"
    ? { column: column.name, text: textAt(syntax.span), isText }
    : undefined;
}
