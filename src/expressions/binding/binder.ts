import type { Batch } from "../../columns/batch/batch.js";
import type { Selector } from "../../columns/batch/selector.js";
import { advise } from "../../errors/advice.js";
import { didYouMean, unknownColumn } from "../../errors/suggest.js";
import { quoted } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { schemaOf } from "../../stream/schema.js";
import type { Call, Expression } from "../core/expression.js";
import { callTo, isConstant } from "../core/expression.js";
import type { AnyFunction } from "../core/function-kinds.js";
import { valueOnce } from "../core/scope.js";
import { acrossFunctions } from "../functions/across.js";
import { cutCall, levelCodeCall } from "../functions/categories.js";
import { type Assignment, partsOf, type Syntax } from "../syntax/parse.js";
import { errorAt, pointingAt, type Span, textAt } from "../syntax/span.js";
import { checkArity, functionNamed } from "./catalog.js";

export type Params = Readonly<Record<string, unknown>>;

interface BindOptions {
  /** The values of `$name`. They override those of the job. */
  readonly params?: Params;
  readonly skipMissing?: boolean;
}

export interface Named {
  readonly name: string;
  readonly value: Expression;
}

type CallSyntax = Syntax & { kind: "call" };

/** Resolves the names in expressions: columns of a batch, earlier results, parameters and functions. */
export class Binder {
  /** Results so far, which later expressions can use by name, and which hide columns of the same name. */
  readonly results = new Map<string, Expression>();
  /** The selectors that were resolved. A later batch may bring a column that they would also match. */
  selectors: Selector[] = [];
  /** Set for `group`, where the argument of an aggregate sees the input, and all else sees the results. */
  private input: { binder: Binder; prepare(argument: Expression): Expression } | undefined;
  private readonly params: Params;
  /** The column that `each` stands for. */
  private each: string | undefined;

  constructor(
    readonly batch: Batch,
    private readonly options: BindOptions,
    readonly context: Context,
  ) {
    this.params = { ...context.params, ...options.params };
  }

  /** A binder for the results of groups. The arguments of its aggregates are bound here, and go through `prepare`. */
  forResults(prepare: (argument: Expression) => Expression): Binder {
    const binder = new Binder(this.batch, this.options, this.context);
    binder.selectors = this.selectors;
    binder.input = { binder: this, prepare };
    return binder;
  }

  /** The names that an expression can use. */
  get names(): string[] {
    return [...new Set([...this.batch.names, ...this.results.keys()])];
  }

  /** The results of one assignment: one for each column if it uses `each`. */
  assign({ name, value }: Assignment): Named[] {
    const repeats = [...partsOf(value)].filter((part) => isCallTo("each", part));
    if (repeats.length === 0) return [{ name: name ?? this.defaultName(value), value: this.bind(value) }];
    const other = repeats.find((part) => textAt(part.span) !== textAt(repeats[0].span));
    if (other) throw errorAt(other.span, "BAD_EXPRESSION", "one expression can repeat over one selector only.");
    const columns = this.selected(repeats[0]);
    if (name !== undefined && !name.includes("{}") && columns.length > 1) {
      const reason = `${quoted(name)} would name ${columns.length} columns. Put {} in it, as in \`${name}_{}\`.`;
      throw errorAt(repeats[0].span, "BAD_EXPRESSION", reason);
    }
    const named = columns.map((column) => {
      this.each = column;
      return { name: name?.replaceAll("{}", () => column) ?? this.defaultName(value), value: this.bind(value) };
    });
    this.each = undefined;
    return named;
  }

  bind(syntax: Syntax): Expression {
    const { span } = syntax;
    switch (syntax.kind) {
      case "name":
        return this.reference(syntax.name, span);
      case "param":
        return this.parameter(syntax.name, span);
      case "literal":
        return { kind: "constant", value: syntax.value, isFloat: syntax.isFloat, span };
      case "array":
        return { kind: "constant", value: syntax.args.map((item) => this.constant(item)), span };
      case "object": {
        const entries = syntax.args.map((item, i) => [syntax.keys[i], this.constant(item)]);
        return { kind: "constant", value: Object.fromEntries(entries), span };
      }
      case "call":
        return this.call(syntax);
    }
  }

  callWith(callee: AnyFunction, given: readonly Syntax[], span: Span): Call {
    const takesSkip = !("apply" in callee) || acrossFunctions.includes(callee);
    const isSkip = (arg: Syntax): arg is CallSyntax => takesSkip && isCallTo("skipMissing", arg);
    const args = given.flatMap((arg) => this.arguments(isSkip(arg) ? arg.args[0] : arg, callee));
    return callTo(callee, args, span, this.options.skipMissing || given.some(isSkip));
  }

  reference(name: string, span: Span): Expression {
    const result = this.results.get(name);
    if (result !== undefined) return result;
    if (schemaOf(this.batch).has(name)) return { kind: "column", name, span };
    if (name === "NaN" || name === "Infinity") return { kind: "constant", value: Number(name), span };
    const advice = /[=!]=\s*$/.test(span.source.slice(0, span.start)) ? " If it is text, put it in quotes." : "";
    throw errorAt(span, "UNKNOWN_COLUMN", unknownColumn(name, this.names).reason + advice, { column: name });
  }

  private parameter(name: string, span: Span): Expression {
    if (Object.hasOwn(this.params, name)) return { kind: "constant", value: this.params[name] ?? null, span };
    const advice = this.batch.has(`$${name}`)
      ? ` For the column, write \`$${name}\`.`
      : `${didYouMean(name, Object.keys(this.params))} Give it with ${advise("params", { [name]: "VALUE" })}.`;
    throw errorAt(span, "BAD_OPTION", `the parameter $${name} has no value.${advice}`);
  }

  private constant(syntax: Syntax): unknown {
    const bound = this.bind(syntax);
    if (bound.kind === "constant") return bound.value;
    if (isConstant(bound)) return valueOnce(bound).get(0);
    throw errorAt(syntax.span, "BAD_EXPRESSION", "a constant is needed here. Put text in quotes.");
  }

  private call(syntax: CallSyntax): Expression {
    const { name, span } = syntax;
    if (name === "each" && this.each !== undefined) return this.reference(this.each, span);
    const callee = functionNamed(name);
    if (callee === undefined) throw errorAt(span, "BAD_EXPRESSION", MISPLACED[name]);
    if (name === "in" && syntax.args[1].kind === "array") {
      const items = syntax.args[1].args.map((item) => this.bind(item));
      if (!items.every(isConstant)) return anyEqual(this.bind(syntax.args[0]), items, span);
    }
    const call = this.callWith(callee, syntax.args, span);
    const { args } = call;
    if (!acrossFunctions.some((other) => other === callee)) checkArity(syntax, args.length);
    if ((name === "==" || name === "!=") && args.some((arg) => arg.kind === "constant" && arg.value === null)) {
      const message = `${quoted(textAt(span))} is missing in every row. To test for missing, write isMissing(x).`;
      this.context.warn({ code: "COMPARED_WITH_NULL", message });
    }
    if (name === "levelCode") return levelCodeCall(call);
    return name === "cut" ? cutCall(args, span) : call;
  }

  private arguments(syntax: Syntax, callee: AnyFunction): Expression[] {
    const input = "accumulator" in callee ? this.input : undefined;
    const binder = input?.binder ?? this;
    binder.each = this.each;
    const args = isCallTo("cols", syntax)
      ? this.selected(syntax).map((name) => binder.reference(name, syntax.span))
      : [binder.bind(syntax)];
    return input ? args.map(input.prepare) : args;
  }

  /** The input columns that `each` or `cols` chooses. */
  private selected({ args: [selector] }: CallSyntax): string[] {
    const items = [this.constant(selector)].flat().map((item) => {
      if (typeof item === "string" || typeof item === "number" || item instanceof RegExp) return item;
      throw errorAt(selector.span, "BAD_EXPRESSION", 'a selector is needed here, such as "a:c" or "/^temp/".');
    });
    this.selectors.push(items);
    return pointingAt(selector.span, () => schemaOf(this.batch).select(items));
  }

  /** `x_mean` for `mean(x)`, `count` for `count()`, and the text itself for anything less plain. */
  private defaultName(syntax: Syntax): string {
    const plainName = (part: Syntax): string | undefined => {
      if (part.kind === "name") return part.name;
      if (isCallTo("each", part)) return this.each;
      if (isCallTo("skipMissing", part)) return plainName(part.args[0]);
      if (part.kind !== "call" || part.name === "in" || !/^\w/.test(part.name)) return undefined;
      const names = part.args.filter((arg) => arg.kind === "name" || arg.kind === "call").map(plainName);
      return names.includes(undefined) ? undefined : [...names, part.name].join("_");
    };
    return plainName(syntax) ?? textAt(syntax.span).replace(/each\(.*?["'/\]]\)/g, (text) => this.each ?? text);
  }
}

const MISPLACED: Readonly<Record<string, string>> = {
  each: "each() repeats an assignment, and cannot be used here. Use cols() with a row function.",
  cols: 'cols() can only be the argument of a function, as in rowSum(cols("!id")).',
  skipMissing: "skipMissing() can only be the argument of an aggregate, a window or a row function.",
};

function isCallTo<Name extends string>(name: Name, syntax: Syntax): syntax is CallSyntax & { name: Name } {
  return syntax.kind === "call" && syntax.name === name;
}

/** `x in [a, b]` as `x == a || x == b`. */
function anyEqual(value: Expression, items: readonly Expression[], span: Span): Expression {
  const [equals, or] = [functionNamed("=="), functionNamed("||")];
  if (equals === undefined || or === undefined) throw new Error("the operators are not in the catalog");
  return items.map((item) => callTo(equals, [value, item], span)).reduce((a, b) => callTo(or, [a, b], span));
}

/** The selector of a function that gets whole groups, and so would have taken any column that comes late. */
export const EVERY_COLUMN: Selector = /(?:)/;
