import type { Batch } from "../../columns/batch/batch.js";
import { chosenParser } from "../../columns/text/inference-state.js";
import { TextColumn, textBehind } from "../../columns/text/text-column.js";
import { conform, widen } from "../../columns/unify/widen.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { advise, quoted } from "../../errors/advice.js";
import { call } from "../../kernels/call.js";
import type { Context } from "../../stream/context/context.js";
import { actionOf, isUntyped, nameIn } from "../core/arguments.js";
import { type Call, type Expression, partsInOrder } from "../core/expression.js";
import { commitIfInDoubt, hasMissingMarkers, mayYetWiden } from "../core/late-types.js";

/** Functions that take text as well as numbers and dates, and give another result for it. */
const COMPARING = ["==", "!=", "<", "<=", ">", ">=", "+", "min", "max", "rowMin", "rowMax"];
/** Functions whose result holds cells of their arguments as they were typed. */
const PASSING = ["??", "?:", "coalesce", "lag", "lead"];

/** Commits to the types of the columns that a verb looks at, and tells the guard what its expressions rely on. */
export class CommittedColumns {
  private readonly widest = new Map<string, Column>();
  /** Columns that are used as they are, as the keys of a window may be. */
  private readonly keys: readonly string[];
  private readonly comparisons: readonly Call[];
  private readonly products: readonly Call[];

  constructor(
    private readonly names: readonly string[],
    expressions: readonly Expression[],
    private readonly context: Context,
  ) {
    this.keys = expressions.flatMap((root) => (root.kind === "column" ? [root.name] : []));
    const calls = partsInOrder(expressions).filter((part) => part.kind === "call");
    this.comparisons = calls.filter((call) => isOneOf(COMPARING, call));
    this.products = calls.filter((call) => isOneOf(["*", "**"], call));
  }

  /** Commits to the types alone. Returns the columns that may yet widen. */
  commitTypes(batch: Batch): Map<string, Column> {
    const open = this.names.filter((name) => batch.has(name) && mayYetWiden(batch.column(name)));
    for (const name of open) this.context.commit(name, batch.column(name));
    return new Map(open.map((name) => [name, batch.column(name)]));
  }

  /**
   * Commits to all that the rows rely on. Returns the batch in types that never narrow again once they have widened.
   */
  commit(batch: Batch): Batch {
    const open = this.commitTypes(batch);
    for (const name of this.keys) if (batch.has(name)) commitIfInDoubt(name, batch.column(name), this.context);
    let settled = batch;
    for (const [name, given] of open) {
      const column = this.widened(name, this.withoutLateBlanks(name, given));
      if (hasMissingMarkers(column)) this.context.commit(name, column, "missing");
      else if (textBehind(column)?.isBlank && batch.length > 0) this.context.commit(name, column, "text");
      if (column !== given) settled = settled.with(name, column);
      open.set(name, column);
    }
    if (open.size === 0) return batch;
    for (const call of this.comparisons) this.commitComparison(call, settled, open);
    for (const call of this.products) this.commitProduct(call, settled, open);
    return settled;
  }

  /** After an empty head, rows are already flowing and cannot wait to see what `NA` means, so it is taken as missing. */
  private withoutLateBlanks(name: string, column: Column): Column {
    if (!(column instanceof TextColumn && column.format.head.seen === 0 && column.isBlank)) return column;
    if ((this.widest.get(name)?.type ?? "null") === "null") {
      const message = `cells such as NA in ${quoted(name)} were taken as missing before any value had shown its type. Use ${advise("missing", ["NA"])} to confirm that, or ${advise("types", { [name]: "string" })}.`;
      this.context.warn({ code: "LATE_TYPE", message, file: column.format.file, column: name });
    }
    return column.settled(column.format.head);
  }

  private widened(name: string, column: Column): Column {
    const known = this.widest.get(name);
    const widest = known?.type === column.type && known.type !== "string" ? known : widen(known, column);
    this.widest.set(name, widest);
    return widest.type === column.type ? column : conform(column, widest);
  }

  private commitComparison(call: Call, batch: Batch, open: ReadonlyMap<string, Column>): void {
    const operands = call.args.flatMap(passedOn);
    const names = operands.flatMap((operand) => (operand.kind === "column" ? [operand.name] : []));
    if (names.some((name) => !batch.has(name) || isUntyped(batch.column(name)))) return;
    const hasOnlyColumns = call.args.every((arg) => passedOn(arg).some(({ kind }) => kind === "column"));
    for (const name of names) {
      const column = open.get(name);
      if (column === undefined) continue;
      if (hasOnlyColumns) this.context.commit(name, column, "compared", actionOf(call.callee.signature));
      // Text against a number is an error anyway. Against a date literal it is not, and only ISO text sorts as dates
      // do.
      else if (hasOwnSpelling(column)) this.context.commit(name, column, "keyed");
    }
  }

  private commitProduct(call: Call, batch: Batch, open: ReadonlyMap<string, Column>): void {
    const ints = partsInOrder([call]).flatMap((part) =>
      part.kind === "column" && open.get(part.name)?.type === "int" ? [part.name] : [],
    );
    if (ints.length === 0 || !(greatestInt(call, batch) > Number.MAX_SAFE_INTEGER)) return;
    for (const name of ints) this.context.commit(name, batch.column(name), "exact");
  }
}

function isOneOf(names: readonly string[], { callee }: Call): boolean {
  return names.includes(nameIn(callee.signature));
}

function passedOn(expression: Expression): Expression[] {
  return expression.kind === "call" && isOneOf(PASSING, expression) ? expression.args.flatMap(passedOn) : [expression];
}

function hasOwnSpelling(column: Column): boolean {
  const text = textBehind(column);
  const parser = text && chosenParser(text.format.parsers, text.inference);
  return (parser?.style ?? parser?.pattern) !== undefined;
}

/** A bound on the size of a result of int arithmetic, or NaN if it is no int. */
function greatestInt(expression: Expression, batch: Batch): number {
  if (expression.kind === "constant")
    return Number.isInteger(expression.value) && !expression.isFloat ? Math.abs(Number(expression.value)) : Number.NaN;
  if (expression.kind === "column") {
    const column = batch.has(expression.name) ? batch.column(expression.name) : undefined;
    const vector = column?.type === "int" ? vectorOf(column) : undefined;
    return vector instanceof NumberVector ? call("greatestMagnitude", vector.values, vector.length) : Number.NaN;
  }
  const [a, b = 0] = expression.args.map((arg) => greatestInt(arg, batch));
  const name = nameIn(expression.callee.signature);
  return name === "*"
    ? a * b
    : name === "**"
      ? a ** b
      : name === "+" || name === "-"
        ? a + b
        : name === "abs"
          ? a
          : Number.NaN;
}
