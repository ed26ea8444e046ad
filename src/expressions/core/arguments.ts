import { placesOf, rowsWhere } from "../../columns/arrays/rows.js";
import { regexOf } from "../../columns/batch/selector.js";
import { readCells, STANDARD_PARSERS } from "../../columns/text/candidate-parser.js";
import { TextColumn, textBehind } from "../../columns/text/text-column.js";
import { ambiguityOf, typeError, widenedLate } from "../../columns/text/type-errors.js";
import type { ScalarName } from "../../columns/types/index.js";
import { dataType, scalarType } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import { TYPE_NAMES } from "../../columns/types/names.js";
import { asText } from "../../columns/unify/unify.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { repeatedRow, vectorOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { type ErrorCode, quoted, WeirError } from "../../errors/weir-error.js";
import { POSITION } from "../../stream/spill/positions.js";
import { errorAt, pointingAt, textAt } from "../syntax/span.js";
import { type Call, type Expression, HIDDEN, isConstant, labelOf } from "./expression.js";
import { isWorthWaitingFor, NeedsText, StrayCell } from "./late-types.js";

/** Evaluates expressions over some rows. */
export interface Evaluator {
  readonly length: number;
  /** `chosen` rows are some of a batch's; `entries` stand for the entries of a pool. */
  readonly kind: "batch" | "chosen" | "entries";
  /** The columns that these rows have. */
  readonly names: readonly string[];
  evaluate(expression: Expression): Column;
  /** The one value of an expression that reads no column. */
  constant(expression: Expression): unknown;
  take(rows: Int32Array): Evaluator;
}

/** The arguments of one call over the rows in hand. Each getter checks a type, and points at the argument at fault. */
export class Arguments {
  constructor(
    readonly call: Call,
    private readonly scope: Evaluator,
  ) {}

  get count(): number {
    return this.call.args.length;
  }

  get rows(): number {
    return this.scope.length;
  }

  /** Every argument, through one of the getters. */
  all<Item>(get: (index: number) => Item): Item[] {
    return this.call.args.map((_, index) => get(index));
  }

  column(index: number): Column {
    return this.scope.evaluate(this.call.args[index]);
  }

  /** The columns of the input that are not among the `known`, such as keys that JSON has shown since. */
  lateColumns(known: ReadonlySet<string>): [name: string, column: Column][] {
    const names = this.scope.names.filter((name) => !known.has(name) && name !== POSITION && !name.startsWith(HIDDEN));
    return names.map((name) => [name, this.scope.evaluate({ kind: "column", name, span: this.call.span })]);
  }

  /**
   * Evaluates an argument that matters only in some rows, so that `b != 0 ? a % b : 0` does not fail. All rows are
   * tried first, since selecting rows costs more than computing a few too many.
   */
  columnWhere(index: number, isNeeded: (row: number) => boolean): Column {
    const arg = this.call.args[index];
    if (this.scope.kind !== "chosen") {
      try {
        return this.scope.evaluate(arg);
      } catch (error) {
        if (!isValueError(error)) throw error;
      }
    }
    const rows = rowsWhere(this.rows, isNeeded);
    return this.scope.take(rows).evaluate(arg).take(placesOf(rows, this.rows));
  }

  /** Bools count as 0 and 1. */
  numbers(index: number): NumberVector {
    return this.fixed(index, ADDABLE, "a number");
  }

  ints(index: number): NumberVector {
    return this.fixed(index, ["int"], "an int");
  }

  bools(index: number, column = this.column(index)): NumberVector {
    return this.fixed(index, ["bool"], "true or false", column);
  }

  /** Dates or timestamps. A text literal is read as one. */
  dates(index: number): NumberVector {
    const column = this.isTextLiteral(index) ? this.literalAs(index, ["date", "timestamp"]) : this.column(index);
    return this.fixed(index, ["date", "timestamp"], "a date", column);
  }

  fixed(index: number, types: readonly TypeName[], wanted: string, column = this.column(index)): NumberVector {
    if (isUntyped(column)) return NumberVector.missing(column.length);
    const vector = types.includes(column.type) ? vectorOf(column) : undefined;
    if (vector instanceof NumberVector) return vector;
    throw this.wrongType(index, wanted, column);
  }

  /** Strings, or the text of a categorical. */
  text(index: number): StringVector {
    const column = this.column(index);
    if (["string", "categorical", "null"].includes(column.type)) return asText(column);
    throw this.mayBecomeText(index, this.wrongType(index, "text", column, "Convert it with string()."));
  }

  /** A column of any type that has an order. */
  ordered(index: number, column = this.column(index)): Column {
    if (!column.dataType.hasOrder || ambiguityOf(column)) throw this.wrongType(index, "a type with an order", column);
    if (!(column instanceof CategoricalVector) || column.isOrdered) return column;
    throw this.error(
      index,
      "TYPE_MISMATCH",
      `its levels have no order. Use categorize with ${advise("ordered", true)}.`,
    );
  }

  isConstant(index: number): boolean {
    return isConstant(this.call.args[index]);
  }

  /** Whether an argument is text that was written out or given as a parameter. */
  isTextLiteral(index: number): boolean {
    const arg = this.call.args[index];
    return arg.kind === "constant" && typeof arg.value === "string";
  }

  /** A text literal as the first of some types that can read it. */
  literalAs(index: number, types: readonly ScalarName[]): Column {
    const text = String(this.constant(index));
    const read = readAs(text, types);
    if (read !== undefined) return repeatedRow(read, this.rows);
    const { example } = scalarType(types[0]);
    throw this.error(index, "TYPE_MISMATCH", `it is not a ${types[0]}. Spell one as ${example}.`);
  }

  /** The value of an argument that must be the same in every row, or `undefined` if it was left out. */
  constant(index: number): unknown {
    const arg: Expression | undefined = this.call.args[index];
    if (arg === undefined || arg.kind === "constant") return arg?.value;
    if (isConstant(arg)) return this.scope.constant(arg);
    throw this.error(index, "BAD_EXPRESSION", "a constant is needed here. Put text in quotes.");
  }

  wholeConstant(index: number, fallback: number, least = -Infinity): number {
    const value = this.constant(index) ?? fallback;
    if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
    throw this.error(index, "BAD_EXPRESSION", `a whole number${least >= 0 ? `, ${least} or more,` : ""} is needed.`);
  }

  textConstant(index: number): string {
    const value = this.constant(index);
    if (typeof value === "string") return value;
    throw this.error(index, "TYPE_MISMATCH", "text in quotes is needed.");
  }

  /** A regular expression, as a literal or as text. Text keeps the backslash of `"\d"`, which JS would drop. */
  pattern(index: number, flags = ""): RegExp {
    const value = this.constant(index);
    if (value instanceof RegExp) return byCodePoint(new RegExp(value, value.flags.replace(/[gy]/g, "") + flags));
    const { span, kind } = this.call.args[index];
    const written = textAt(span);
    const isWritten = kind === "constant" && /^["']/.test(written);
    const source = isWritten ? written.slice(1, -1).replace(/\\([\\"'])/g, "$1") : this.textConstant(index);
    return byCodePoint(pointingAt(span, () => regexOf(source, flags)));
  }

  /** The error for an argument, as in `cannot use "x" in round: ...`. */
  error(index: number, code: ErrorCode, reason: string): WeirError {
    const arg = this.call.args[index];
    const column = arg.kind === "column" ? arg.name : undefined;
    return errorAt(arg.span, code, `cannot ${this.action} ${this.label(index)}: ${reason}`, { column });
  }

  /** The error for the value in one row, with its line where that is still known. */
  badValue(index: number, row: number, reason: string): WeirError {
    const column = this.column(index);
    const place = column instanceof TextColumn ? { file: column.format.file, line: column.lineOf(row) } : {};
    const error = this.error(index, "BAD_VALUE", `${quoted(asText(column).format(row))} ${reason}`);
    return new WeirError(error.code, error.template, { ...place, column: error.column });
  }

  /** Where a cell made the column text, the error names it, its line, and the flag that settles it. */
  wrongType(index: number, wanted: string, column = this.column(index), advice = "Convert it first."): WeirError {
    const plain = this.error(index, "TYPE_MISMATCH", `its type is ${column.type}, and ${wanted} is needed. ${advice}`);
    if (column.type !== "string" || textBehind(column) === undefined) return plain;
    const arg = this.call.args[index];
    const { code, template, file, line } = typeError(this.action, labelOf(arg), column, wanted);
    if (code !== "BAD_VALUE" && !ambiguityOf(column)) return plain;
    const stray = errorAt(arg.span, line === undefined ? "TYPE_MISMATCH" : "BAD_VALUE", template, {
      file,
      line,
      column: labelOf(arg),
    });
    return ambiguityOf(column) || widenedLate(column) ? stray : new StrayCell(stray);
  }

  /** Marks an error that a later value may yet settle, by making the argument's column text. */
  mayBecomeText(index: number, error: WeirError): WeirError {
    const arg = this.call.args[index];
    if (arg.kind !== "column") return error;
    const Failure = isWorthWaitingFor(this.column(index)) ? NeedsText : WeirError;
    return new Failure(error.code, error.template, { column: arg.name });
  }

  label(index: number): string {
    const arg = this.call.args[index];
    return arg.kind === "constant"
      ? labelOf(arg).replace(/^".*"$|^'.*'$/s, () => quoted(String(arg.value)))
      : quoted(labelOf(arg));
  }

  private get action(): string {
    return actionOf(this.call.callee.signature);
  }
}

const ADDABLE = TYPE_NAMES.filter((name) => dataType(name).isAddable);

/** With the `u` flag, `.` never takes half of an emoji. A pattern that is valid only without it stays as it is. */
function byCodePoint(pattern: RegExp): RegExp {
  try {
    return new RegExp(pattern, `${pattern.flags}u`);
  } catch {
    return pattern;
  }
}

/** Functions whose name reads as a verb. */
const VERBS = new Set(["sum", "round", "trim", "split", "slice", "cut", "recode", "truncate", "rank"]);

export function actionOf(signature: string): string {
  const name = nameIn(signature);
  return name === "filter" ? "choose rows by" : VERBS.has(name) ? name : `apply ${name} to`;
}

/** `round` for `round(x, digits?)`, and `+` for `a + b`. */
export function nameIn(signature: string): string {
  return /^\w+(?=\()/.exec(signature)?.[0] ?? signature.replace(/\b(?!in\b)\w+|\s/g, "");
}

/** Whether a column has shown no value yet, or only cells such as `NA`, and so fits wherever a number would. */
export function isUntyped(column: Column): boolean {
  return column.type === "null" || textBehind(column)?.isBlank === true;
}

/** Whether an error is about the value in some row, and not about types or the call. */
export function isValueError(error: unknown): boolean {
  return (
    error instanceof WeirError &&
    !(error instanceof StrayCell) &&
    (error.code === "BAD_VALUE" || error.code === "OVERFLOW")
  );
}

/** Text in the standard spelling of one of some types, as a column of one row. */
export function readAs(text: string, types: readonly TypeName[]): NumberVector | undefined {
  const key = `${types} ${text}`;
  if (!literals.has(key)) {
    const cells = StringVector.from([text]);
    const parsers = types.flatMap((type) => STANDARD_PARSERS.filter((parser) => parser.type === type));
    const read = parsers.map((parser) => readCells(cells, parser, false)).find((one) => typeof one !== "number");
    if (literals.size === MOST_LITERALS) literals.clear();
    literals.set(key, read);
  }
  return literals.get(key);
}

/** A cache, since every batch asks for the same literals. */
const literals = new Map<string, NumberVector | undefined>();
const MOST_LITERALS = 1024;
