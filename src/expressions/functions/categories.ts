import { placesOf, rowsById } from "../../columns/arrays/rows.js";
import { type CutOptions, cutColumn, extendedTo, quantileFractions } from "../../columns/dictionary/cut.js";
import { levelCodes, type RecodePair, recodeColumn } from "../../columns/dictionary/recode.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { isNumeric } from "../../columns/types/index.js";
import { asOneOfMany } from "../../columns/unify/categories.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { aggregateNamed } from "../aggregates/index.js";
import type { Arguments } from "../core/arguments.js";
import type { Call, Expression } from "../core/expression.js";
import { callTo, isConstant } from "../core/expression.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { valueOnce } from "../core/scope.js";
import { pointingAt, type Span } from "../syntax/span.js";

const cut: ScalarFunction = {
  signature: "cut(x, breaks, options?)",
  description: "An ordered categorical of the intervals between breaks, or between quantiles if breaks is a count.",
  apply(args) {
    const breaks = args.constant(1);
    if (!Array.isArray(breaks)) throw args.error(1, "BAD_EXPRESSION", "a list of breaks or a count is needed.");
    return cutColumn(args.numbers(0), breaks, optionsOf(args, 2));
  },
};

export const categoryFunctions: readonly ScalarFunction[] = [
  cut,
  {
    signature: "recode(x, pair, ...)",
    description: 'Replaces values by pairs such as ["a", "A"] or [["b", "c"], "BC"]. {default: "other"} may come last.',
    apply(args) {
      const hasOptions = !Array.isArray(args.constant(args.count - 1));
      const pairs = args.call.args.slice(1, hasOptions ? -1 : undefined).map((_, i): RecodePair => {
        const pair = args.constant(i + 1);
        if (Array.isArray(pair) && pair.length === 2) return [pair[0], pair[1]];
        throw args.error(i + 1, "BAD_EXPRESSION", 'a pair such as ["old", "new"] is needed.');
      });
      const isNumber = isNumeric(args.column(0).type);
      if (isNumber && pairs.some(([from]) => [from].flat().some((value) => typeof value === "string")))
        throw args.mayBecomeText(0, args.wrongType(0, "text", args.column(0), "Write the values without quotes."));
      return recodeColumn(args.column(0), pairs, hasOptions ? optionsOf(args, args.count - 1) : {});
    },
  },
  {
    signature: "levelCode(x)",
    description: "The place of a categorical's value among its levels, counting from 1.",
    apply(args) {
      const x = args.column(0);
      if (x.type === "null") return NumberVector.missing(x.length, "int");
      if (x instanceof CategoricalVector) return levelCodes(x);
      throw args.error(0, "TYPE_MISMATCH", `its type is ${x.type}, and a categorical is needed. Use categorize first.`);
    },
  },
];

/** The kernels check the keys and their values. */
function optionsOf(args: Arguments, index: number): CutOptions & { default?: unknown } {
  const options = args.constant(index) ?? {};
  if (typeof options === "object" && !Array.isArray(options)) return options;
  throw args.error(index, "BAD_EXPRESSION", "options in braces are needed.");
}

/**
 * A call of `cut`. Quantiles, and breaks that grow to the data, depend on the whole group: those are aggregates, and
 * follow the usual three arguments.
 */
export function cutCall([x, breaks, given]: readonly Expression[], span: Span): Expression {
  const constant = (value: unknown): Expression => ({ kind: "constant", value, span });
  const options = given ?? constant({});
  const count = breaks.kind === "constant" ? breaks.value : isConstant(breaks) ? valueOnce(breaks).get(0) : undefined;
  const grows = options.kind === "constant" && Object(options.value).extend === true;
  if (typeof count !== "number" && !grows) return callTo(cut, [x, breaks, options], span);
  const ofGroup = (name: string, ...more: Expression[]) => callTo(aggregateNamed(name), [x, ...more], span, true);
  const aggregates =
    typeof count === "number"
      ? pointingAt(breaks.span, () => quantileFractions(count)).map((fraction) =>
          ofGroup("quantile", constant(fraction)),
        )
      : [ofGroup("min"), ofGroup("max")];
  return callTo(cutByGroup, [x, breaks, options, ...aggregates], span);
}

/** A call of `levelCode`. Where each group is cut at breaks of its own, the code counts among that group's levels. */
export function levelCodeCall(call: Call): Expression {
  const [x] = call.args;
  if (x.kind !== "call" || x.callee !== cutByGroup) return call;
  const codesOf = (part: Column) => (part instanceof CategoricalVector ? levelCodes(part) : part);
  const apply = (args: Arguments) => {
    const codes = cutEachGroup(args, codesOf);
    return codes.type === "null" ? NumberVector.missing(codes.length, "int") : codes;
  };
  return callTo({ ...cut, apply }, x.args, call.span);
}

const cutByGroup: ScalarFunction = { ...cut, apply: (args) => cutEachGroup(args) };

/** Cuts the rows of each group by that group's own aggregates. */
function cutEachGroup(args: Arguments, finish = asOneOfMany): Column {
  const x = args.numbers(0);
  const given = args.constant(1);
  const aggregates = args.call.args.slice(3).map((_, i) => args.numbers(i + 3));
  const table = new KeyTable(aggregates.length, "value");
  const { offsets, rows } = rowsById(table.encode(aggregates), table.size);
  const parts = Array.from({ length: table.size }, (_, id) => {
    const group = rows.subarray(offsets[id], offsets[id + 1]);
    if (!aggregates[0].has(group[0])) return NumberVector.missing(group.length);
    const marks = aggregates.map(({ values }) => values[group[0]]);
    return cutColumn(
      x.take(group),
      Array.isArray(given) ? extendedTo(given, marks[0], marks[1]) : marks,
      optionsOf(args, 2),
    );
  });
  return concatColumns(parts.map(finish)).take(placesOf(rows, rows.length));
}
