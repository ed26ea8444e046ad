import { checkOptions } from "../../errors/options.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { quantileOf } from "../sort/quantile.js";
import { numbersFor } from "../text/type-errors.js";
import { allocateCodes, CategoricalVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { textOf, vectorFrom } from "../vectors/vector.js";

export interface CutOptions {
  /** One for each interval, or a function of an interval's ends and its 0-based index. The default is like `[0, 1)`. */
  readonly labels?: readonly (string | number)[] | ((from: number, to: number, index: number) => string | number);
  /** For a value outside the breaks: `true` adds a break at the least or greatest value, and `"missing"` gives missing. */
  readonly extend?: boolean | "missing";
  /** Accepts repeated breaks, whose intervals are empty. */
  readonly allowEmpty?: boolean;
}

/**
 * An ordered categorical of the interval that each number is in. Intervals hold their lower end, and the last one its
 * upper end too. A count in place of the breaks cuts at that many quantiles.
 */
export function cutColumn(
  column: Column,
  breaks: readonly number[] | number,
  options: CutOptions = {},
): CategoricalVector {
  checkOptions("cut", options, ["labels", "extend", "allowEmpty"]);
  const { extend = false } = options;
  if (typeof extend !== "boolean" && extend !== "missing") throw badOption('extend must be true, false or "missing".');
  const x = numbersFor("cut", "the column", column);
  const given = typeof breaks === "number" ? quantilesOf(x, breaks) : checkedBreaks(breaks);
  if (given.length === 0) return new CategoricalVector(allocateCodes(x.length, 0), NumberVector.missing(0), true);
  const edges = extend === true ? extendedTo(given, ...rangeOf(x)) : given;
  const labels = labelsOf(edges, options);
  const codes = allocateCodes(x.length, labels.length);
  for (let row = 0; row < codes.length; row++) {
    if (!x.has(row)) continue;
    const value = x.values[row];
    if (value >= edges[0] && value <= edges[edges.length - 1]) codes[row] = binOf(edges, value) + 1;
    if (codes[row] > 0 || extend === "missing") continue;
    const range = `${textOf(edges[0])} to ${textOf(edges.at(-1))}`;
    const remedy = Number.isNaN(value) ? "" : "{extend: true} or ";
    throw new WeirError(
      "BAD_VALUE",
      `${x.format(row)} is outside the breaks, which run from ${range}. Use ${remedy}{extend: "missing"}.`,
    );
  }
  return new CategoricalVector(codes, vectorFrom(labels), true);
}

/** 0, 1 / count and so on up to 1. */
export function quantileFractions(count: unknown): number[] {
  if (typeof count === "number" && Number.isInteger(count) && count >= 1 && count <= 1000)
    return Array.from({ length: count + 1 }, (_, i) => i / count);
  throw badOption("cut needs a list of breaks, or a count of intervals from 1 to 1000.");
}

function quantilesOf(x: NumberVector, count: number): number[] {
  const fractions = quantileFractions(count);
  const values = x.values.filter((_, row) => x.has(row));
  return values.length === 0 ? [] : checkedBreaks(fractions.map((fraction) => quantileOf(values, fraction)));
}

function checkedBreaks(breaks: readonly unknown[]): number[] {
  const numbers = breaks.map((edge) =>
    typeof edge === "number" || typeof edge === "bigint" ? Number(edge) : Number.NaN,
  );
  if (numbers.length > 0 && !numbers.some(Number.isNaN)) return numbers.sort((a, b) => a - b);
  throw badOption(`the breaks must be numbers other than NaN, not ${quoted(textOf(breaks))}.`);
}

/** The breaks, with one more at either end where the values reach beyond them. */
export function extendedTo(breaks: readonly unknown[], least: number, most: number): number[] {
  const edges = checkedBreaks(breaks);
  return [...(least < edges[0] ? [least] : []), ...edges, ...(most > edges[edges.length - 1] ? [most] : [])];
}

function rangeOf(x: NumberVector): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < x.length; row++) {
    if (x.has(row) && x.values[row] < least) least = x.values[row];
    if (x.has(row) && x.values[row] > most) most = x.values[row];
  }
  return [least, most];
}

function labelsOf(edges: readonly number[], { labels, allowEmpty }: CutOptions): (string | number)[] {
  const count = edges.length - 1;
  if (count === 0) throw badOption("cut needs two breaks at least, or {extend: true}.");
  const repeated = edges.find((edge, i) => edge === edges[i + 1]);
  if (repeated !== undefined && !allowEmpty)
    throw new WeirError(
      "BAD_VALUE",
      `the break ${textOf(repeated)} is repeated. Use fewer intervals, or {allowEmpty: true}.`,
    );
  const interval = (from: number, to: number, i: number) => {
    const isLast = i === count - 1;
    return `${from === to && !isLast ? "(" : "["}${textOf(from)}, ${textOf(to)}${isLast ? "]" : ")"}`;
  };
  const all = (label: (from: number, to: number, i: number) => string | number) =>
    edges.slice(1).map((to, i) => label(edges[i], to, i));
  const names = Array.isArray(labels) ? labels : all(typeof labels === "function" ? labels : interval);
  const areDistinct = new Set(names.map(textOf)).size === names.length && !names.includes(null);
  // Several empty intervals at one break would read the same, so all are numbered.
  if (labels === undefined) return areDistinct ? names : names.map((name, i) => `${i + 1}: ${name}`);
  if (names.length === count && areDistinct && typeof labels !== "string") return names;
  throw badOption(`cut needs ${count} distinct labels, one for each interval, not ${quoted(textOf(names))}.`);
}

/** The 0-based interval of a value that lies within the edges. The last edge belongs to the last interval. */
export function binOf(edges: readonly number[], value: number): number {
  let low = 0;
  for (let high = edges.length - 1; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (edges[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}
