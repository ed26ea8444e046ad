import type * as Acorn from "acorn";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { readExpression } from "./acorn-reader.js";
import { errorAt, type Span, spanOver, textAt } from "./span.js";

/** An expression as it was written. An operator is a call, under its own sign. */
export type Syntax = { readonly span: Span } & (
  | { readonly kind: "name" | "param"; readonly name: string }
  | { readonly kind: "literal"; readonly value: unknown; readonly isFloat?: boolean }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[] }
  | { readonly kind: "array"; readonly args: readonly Syntax[] }
  | { readonly kind: "object"; readonly keys: readonly string[]; readonly args: readonly Syntax[] }
);

/** One item of `a = x, mean(y)`. */
export interface Assignment {
  readonly name: string | undefined;
  readonly value: Syntax;
}

/** Parses one expression. */
export function parseExpression(source: string): Syntax {
  return new Converter(checkedSource(source)).convert(readExpression(source));
}

/** Parses a comma list of expressions, each of which may have `name =` before it. */
export function parseAssignments(source: string): Assignment[] {
  const converter = new Converter(checkedSource(source));
  const root = readExpression(source);
  return (root.type === "SequenceExpression" ? root.expressions : [root]).map((item) => converter.assignment(item));
}

/** Any column name as expression text. */
export function quoteName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** An expression and all that is inside it. */
export function* partsOf(syntax: Syntax): Iterable<Syntax> {
  yield syntax;
  if ("args" in syntax) for (const arg of syntax.args) yield* partsOf(arg);
}

function checkedSource(source: unknown): string {
  if (typeof source === "string" && source.trim() !== "") return source;
  const given = typeof source === "string" ? "it is empty" : `${quoted(String(source))} was given`;
  throw new WeirError("BAD_EXPRESSION", `an expression is needed, as text or as a function, but ${given}.`);
}

const OPERATORS = new Set("+ - * / % ** == != < <= > >= && || ?? in".split(" "));
const ALIASES: Readonly<Record<string, string>> = { "===": "==", "!==": "!=" };
const INSTEAD: Readonly<Record<string, string>> = { "&": "&&", "|": "||", "^": "** for a power" };

/** Deeper expressions would overflow the stack while they are evaluated. */
const MAX_DEPTH = 500;

/** Turns acorn's tree into `Syntax`, and refuses all of JavaScript that is not part of the language. */
class Converter {
  private depth = 0;

  constructor(private readonly source: string) {}

  assignment(node: Acorn.Expression): Assignment {
    if (node.type !== "AssignmentExpression" || node.operator !== "=")
      return { name: undefined, value: this.convert(node) };
    const name = dottedName(node.left) ?? this.refuse(node.left, "only a name can stand before =.");
    return { name, value: this.convert(node.right) };
  }

  convert(node: Acorn.AnyNode): Syntax {
    if (++this.depth > MAX_DEPTH) {
      throw errorAt(spanOver(this.source), "LIMIT", `an expression may be ${MAX_DEPTH} deep. Compute it in steps.`);
    }
    const syntax = this.syntaxOf(node, this.spanOf(node));
    this.depth--;
    return syntax;
  }

  private syntaxOf(node: Acorn.AnyNode, span: Span): Syntax {
    const all = (nodes: readonly (Acorn.AnyNode | null)[]) =>
      nodes.map((arg) => this.convert(arg ?? this.refuse(node, "a value is absent between two commas.")));
    const call = (name: string, ...args: Acorn.AnyNode[]): Syntax => ({ kind: "call", name, args: all(args), span });
    switch (node.type) {
      case "Identifier":
        return /^\$./.test(textAt(span))
          ? { kind: "param", name: node.name.slice(1), span }
          : { kind: "name", name: node.name, span };
      case "Literal":
        return this.literal(node, span);
      case "MemberExpression":
        if (node.computed) return call("[]", node.object, node.property);
        return { kind: "name", name: dottedName(node) ?? this.refuse(node, "only a name can hold a dot."), span };
      case "UnaryExpression": {
        if (node.operator === "-" && node.argument.type === "Literal" && typeof node.argument.value === "number")
          return this.literal(node.argument, span, "-");
        return ["!", "-", "+"].includes(node.operator) ? call(node.operator, node.argument) : this.refuse(node);
      }
      case "BinaryExpression":
      case "LogicalExpression": {
        const operator = ALIASES[node.operator] ?? node.operator;
        if (OPERATORS.has(operator)) return call(operator, node.left, node.right);
        return this.refuse(
          node,
          `there is no operator ${operator}.${INSTEAD[operator] ? ` Write ${INSTEAD[operator]}.` : ""}`,
        );
      }
      case "ConditionalExpression":
        return call("?:", node.test, node.consequent, node.alternate);
      case "CallExpression":
        if (node.callee.type === "Identifier") return call(node.callee.name, ...node.arguments);
        if (dottedName(node.callee)?.startsWith("Math."))
          return this.refuse(node.callee, "there is no Math. Write sqrt(x) for Math.sqrt(x).");
        return this.refuse(node.callee, "values have no methods. Write lower(x) for x.lower().");
      case "ArrayExpression":
        return { kind: "array", args: all(node.elements), span };
      case "ObjectExpression": {
        const properties = node.properties.map((item) => (item.type === "Property" ? item : this.refuse(item)));
        const keys = properties.map(({ key }) =>
          key.type === "Literal" ? String(key.value) : (dottedName(key) ?? this.refuse(key)),
        );
        return { kind: "object", keys, args: all(properties.map(({ value }) => value)), span };
      }
      case "AssignmentExpression":
        return this.refuse(node, "a value cannot be assigned here. To compare, write ==.");
      case "SequenceExpression":
        return this.refuse(node, "one expression is needed here, not a list. Join conditions with &&.");
      default:
        return this.refuse(node);
    }
  }

  /** Whole numbers are read from their digits, so that they stay exact over 64 bits. */
  private literal(node: Acorn.Literal, span: Span, sign = ""): Syntax {
    const { value } = node;
    if (typeof value !== "number" && typeof value !== "bigint") return { kind: "literal", value, span };
    const digits = textAt(this.spanOf(node)).replace(/_|n$/g, "");
    if (/^0\d/.test(digits)) this.refuse(node, `a number cannot start with 0. For text, write ${quoted(digits)}.`);
    if (!/^(\d+|0[box].*)$/i.test(digits))
      return { kind: "literal", value: Number(sign + digits), isFloat: true, span };
    const exact = sign === "" ? BigInt(digits) : -BigInt(digits);
    if (BigInt.asIntN(64, exact) !== exact)
      this.refuse(node, "this number does not fit in 64 bits. Add .0 for a float, or quote it for text.");
    return { kind: "literal", value: Number.isSafeInteger(Number(exact)) ? Number(exact) : exact, span };
  }

  private spanOf({ start, end }: Acorn.Node): Span {
    return { source: this.source, start, end };
  }

  private refuse(node: Acorn.Node, reason = "this part of JavaScript cannot be used in an expression."): never {
    throw errorAt(this.spanOf(node), "BAD_EXPRESSION", reason);
  }
}

/** `a.b` is the column of that name, such as nested JSON gives. */
function dottedName(node: Acorn.AnyNode): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type !== "MemberExpression" || node.computed || node.property.type !== "Identifier") return undefined;
  const head = dottedName(node.object);
  return head === undefined ? undefined : `${head}.${node.property.name}`;
}
