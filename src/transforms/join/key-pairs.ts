import type { Batch } from "../../columns/batch/batch.js";
import { splitList, unticked } from "../../columns/batch/selector.js";
import { textBehind } from "../../columns/text/text-column.js";
import { ambiguityOf, typeError } from "../../columns/text/type-errors.js";
import { asText } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { valueType } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { unknownColumn } from "../../errors/suggest.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { readAs } from "../../expressions/core/arguments.js";
import { mayYetWiden } from "../../expressions/core/late-types.js";
import { schemaOf } from "../../stream/schema.js";
import type { JoinKeys, Side } from "./join-options.js";

/** The names of two columns that must match. */
export type KeyPair = Readonly<Record<Side, string>>;

export function resolveKeys(keys: JoinKeys | undefined, left: Batch, right: Batch): KeyPair[] {
  if (keys === undefined) return [];
  const pairs = isList(keys)
    ? [keys].flat().flatMap((text) => splitList(text, left).map((item) => pairOf(item, left, right)))
    : Object.entries(keys).map(([name, other]) => ({ left: name, right: other }));
  if (pairs.length === 0) throw badOption(`a join needs a key. Give one, as in ${advise("on", "id")}.`);
  for (const pair of pairs) {
    requireColumn(left, pair.left, "left");
    requireColumn(right, pair.right, "right");
  }
  return pairs;
}

/** What `resolveKeys` will most likely give for the right side. Only the columns can tell whether a name holds `,` or `=`. */
export function likelyRightKeys(keys: JoinKeys | undefined): string[] | undefined {
  if (keys === undefined) return undefined;
  const items = isList(keys) ? [keys].flat().flatMap((text) => text.split(",")) : undefined;
  const names = items?.map((item) => unticked(item.slice(item.indexOf("=") + 1).trim())) ?? Object.values(keys);
  return names.length > 0 ? names : undefined;
}

/** A side without rows or columns, such as an empty JSON array, is given its keys. */
export function withKeyColumns(batch: Batch, pairs: readonly KeyPair[], side: Side): Batch {
  const absent = pairs.map((pair) => pair[side]).filter((name) => !batch.has(name) && schemaOf(batch).has(name));
  return absent.reduce((keys, name) => keys.with(name, NumberVector.missing(0)), batch);
}

function isList(keys: JoinKeys): keys is string | readonly string[] {
  return typeof keys === "string" || Array.isArray(keys);
}

/** `=` may also be part of a name, so each one is tried. */
function pairOf(item: string, left: Batch, right: Batch): KeyPair {
  const nameIn = (batch: Batch, text: string) => (batch.has(text) ? text : unticked(text.trim()));
  const cuts = [...item.matchAll(/=/g)].map(({ index }) => ({
    left: nameIn(left, item.slice(0, index)),
    right: nameIn(right, item.slice(index + 1)),
  }));
  const same = { left: nameIn(left, item), right: nameIn(right, item) };
  return [same, ...cuts].find((pair) => left.has(pair.left) && right.has(pair.right)) ?? cuts[0] ?? same;
}

function requireColumn(batch: Batch, name: string, side: Side): void {
  if (schemaOf(batch).has(name)) return;
  const { template } = unknownColumn(name, batch.names);
  throw new WeirError("UNKNOWN_COLUMN", `on the ${side} side of the join: ${template}`, { column: name });
}

/**
 * How each pair of keys is compared. Two columns read from text, one a number and one a string, match as text.
 * A left key that has shown only `NA` so far is `missing` beside numbers, dates or bools, as it will be once they come.
 */
export type Comparison = "value" | "text" | "missing";

export function comparisonsOf(pairs: readonly KeyPair[], left: Batch, right: Batch): Comparison[] {
  return pairs.map((pair) => {
    const columns = [left.column(pair.left), right.column(pair.right)];
    const kinds = columns.map((column) => valueType(column).kind);
    if (kinds[0] === kinds[1] || kinds.includes("null")) return "value";
    const matchesAsText = kinds.includes("number") && kinds.includes("string") && columns.every(textBehind);
    if (textBehind(columns[0])?.isBlank && (mayYetWiden(columns[0]) || !matchesAsText)) return "missing";
    if (matchesAsText) return "text";
    throw mismatch(pair, columns, kinds);
  });
}

/** One side's keys, ready to be compared. */
export function keysOf(
  batch: Batch,
  pairs: readonly KeyPair[],
  side: Side,
  comparisons: readonly Comparison[] = [],
): Column[] {
  return pairs.map((pair, i) => {
    const column = batch.column(pair[side]);
    if (comparisons[i] === "missing" && side === "left") return NumberVector.missing(column.length);
    return comparisons[i] === "text" ? asText(column) : column;
  });
}

function mismatch(pair: KeyPair, columns: readonly Column[], kinds: readonly string[]): WeirError {
  const names = [pair.left, pair.right];
  const text = kinds.indexOf("string");
  const misfit = text >= 0 ? textBehind(columns[text])?.inference.misfit : undefined;
  // Do not blame the cell that made a column text if it has the other side's type.
  const isOdd = text >= 0 && (ambiguityOf(columns[text]) || (misfit && !readAs(misfit.text, [columns[1 - text].type])));
  if (isOdd && textBehind(columns[1 - text]))
    return typeError("join on", names[text], columns[text], `a ${kinds[1 - text]}`);
  const sides = names.map((name, i) => `${quoted(name)} (${kinds[i] === "number" ? columns[i].type : kinds[i]})`);
  const reason = `cannot join ${sides[0]} to ${sides[1]}. Give them one type, with ${advise("types")} or derive.`;
  return new WeirError("TYPE_MISMATCH", reason, { column: pair.left });
}
