import { type Span, textAt } from "../syntax/span.js";

/** An expression whose names have been resolved. A result that is used again is the same object, and is computed once. */
export type Expression = ColumnReference | Constant | Call;

interface ColumnReference {
  readonly kind: "column";
  readonly name: string;
  readonly span: Span;
}

/** A literal or a parameter. Arrays, objects and regular expressions are constants too. */
export interface Constant {
  readonly kind: "constant";
  readonly value: unknown;
  /** Set for `2.0`, which JS cannot tell from `2`. */
  readonly isFloat?: boolean;
  readonly span: Span;
}

export interface Call<Callee extends Documented = Documented> {
  readonly kind: "call";
  readonly callee: Callee;
  readonly args: readonly Expression[];
  readonly span: Span;
  /** Whether an aggregate or a window leaves missing values out. */
  readonly skipsMissing?: boolean;
}

/** What help and the manual say of a function. */
export interface Documented {
  /** As in `round(x, digits?)` or `concat(a, ...)`. It gives the name and the number of arguments as well. */
  readonly signature: string;
  readonly description: string;
}

export function callTo<Callee extends Documented>(
  callee: Callee,
  args: readonly Expression[],
  span: Span,
  skipsMissing = false,
): Call<Callee> {
  return { kind: "call", callee, args, span, skipsMissing };
}

/** Whether the expression calls a user's function, which must see each row or group just once. */
export function isImpure(expression: Expression): boolean {
  return expression.kind === "call" && "isImpure" in expression.callee;
}

/** The distinct parts of some expressions, each after its arguments. `enters` can keep the walk out of a call. */
export function partsInOrder(roots: readonly Expression[], enters = (_call: Expression) => true): Expression[] {
  const parts = new Set<Expression>();
  const visit = (part: Expression) => {
    if (parts.has(part)) return;
    if (part.kind === "call" && enters(part)) part.args.forEach(visit);
    parts.add(part);
  };
  roots.forEach(visit);
  return [...parts];
}

/** What messages call an expression. */
export function labelOf(expression: Expression): string {
  return expression.kind === "column" && !expression.name.startsWith(HIDDEN)
    ? expression.name
    : textAt(expression.span);
}

/** Starts the name of a column that one step of a verb computes for the next. No file can hold such a name. */
export const HIDDEN = "\ud800step";

export function isConstant(expression: Expression): boolean {
  return soleInput(expression) === "none";
}

const soleInputs = new WeakMap<Expression, Expression | "none" | undefined>();

/** The one column, aggregate or window that an expression reads, or `undefined` if there are several. */
export function soleInput(expression: Expression): Expression | "none" | undefined {
  if (expression.kind === "constant") return "none";
  if (expression.kind === "column" || !("apply" in expression.callee)) return expression;
  if (!soleInputs.has(expression)) {
    const inputs = expression.args.map(soleInput);
    const [first = "none", ...others] = inputs.filter((input) => input !== "none");
    const isSame = (other: Expression | undefined) =>
      other === first ||
      (other?.kind === "column" && first !== "none" && first.kind === "column" && other.name === first.name);
    const isSole = !isImpure(expression) && !inputs.includes(undefined) && others.every(isSame);
    soleInputs.set(expression, isSole ? first : undefined);
  }
  return soleInputs.get(expression);
}
