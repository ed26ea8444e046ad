/** The library versions of the expression functions for categoricals. */

import { badOption } from "../../errors/weir-error.js";
import { type ColumnLike, columnOf } from "../batch/batch.js";
import type { Column } from "../vectors/column.js";
import { Categorical } from "./categorical.js";
import { categorizeColumn } from "./categorize.js";
import { type CutOptions, cutColumn } from "./cut.js";
import { levelCodes, type RecodeOptions, type RecodePair, recodeColumn } from "./recode.js";

/**
 * An ordered categorical of the interval that each number is in. A count in place of the breaks cuts at quantiles.
 *
 * @example
 * cut([0.5, 2], [0, 1, 2]).toArray(); // ["[0, 1)", "[1, 2]"]
 */
export function cut(values: ColumnLike, breaks: readonly number[] | number, options?: CutOptions): Categorical {
  return Categorical.from(cutColumn(columnOf(values), breaks, options));
}

/**
 * Replaces values by the first pair that matches. A categorical stays one, and `default` never replaces missing.
 *
 * @example
 * recode(grades, [["a", "b"], "AB"], ["c", "C"], { default: "other" });
 */
export function recode(values: Categorical, ...rules: Rules): Categorical;
export function recode(values: ColumnLike, ...rules: Rules): Column;
export function recode(values: ColumnLike, ...rules: Rules): Column {
  const last = rules.at(-1);
  const options =
    last === undefined || isPair(last) || (rules.length === 1 && !("default" in Object(last))) ? undefined : last;
  const given = options === undefined ? rules : rules.slice(0, -1);
  const pairs = given.filter(isPair).filter((pair) => pair.length === 2 && !Array.isArray(pair[1]));
  if (pairs.length < given.length) {
    throw badOption('recode takes pairs such as ["old", "new"], each as an argument of its own, and then its options.');
  }
  const recoded = recodeColumn(columnOf(values), pairs, options);
  return recoded.type === "categorical" ? Categorical.from(recoded) : recoded;
}

type Rules = [...pairs: RecodePair[]] | [...pairs: RecodePair[], options: RecodeOptions];

function isPair(rule: RecodePair | RecodeOptions): rule is RecodePair {
  return Array.isArray(rule);
}

/**
 * The 1-based position of each value among the column's levels, and missing where the value is.
 *
 * @example
 * levelCode(Categorical.from(["b", "a"])).toArray(); // [2, 1]
 */
export function levelCode(values: ColumnLike): Column {
  return levelCodes(categorizeColumn(columnOf(values)));
}
