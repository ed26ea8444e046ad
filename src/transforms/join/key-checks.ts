import { bothValid, tidyValidity, type Validity } from "../../columns/arrays/rows.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { TextColumn } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { textOf, type Vector, vectorOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { type Place, quoted, WeirError } from "../../errors/weir-error.js";
import type { JoinRules, Side } from "./join-options.js";
import type { KeyPair } from "./key-pairs.js";

/** Keys of one side of a join, with what messages call them. */
export interface SideKeys {
  readonly side: Side;
  readonly pairs: readonly KeyPair[];
  /** The keys in the form in which they are compared. */
  readonly keys: readonly Column[];
  /** The keys as they were read, which may still have their line numbers. */
  readonly columns: readonly Column[];
}

/** Which rows may find a match, under the rule for missing keys. Throws on such a key if the rule is `error`. */
export function matchable({ side, pairs, keys, columns }: SideKeys, { matchMissing }: JoinRules): Validity {
  if (matchMissing === "equal") return null;
  const masks = keys.map((key) => presence(vectorOf(key)));
  const index = masks.findIndex((mask) => mask !== null);
  if (matchMissing === "notequal" || index < 0) return masks.reduce(bothValid, null);
  const row = masks[index]?.indexOf(0) ?? 0;
  const column = pairs[index][side];
  const what = keys[index].get(row) === null ? "missing" : "NaN";
  const reason = `the ${side} key ${quoted(column)} is ${what}. Use ${advise("matchMissing", "notequal")} to match it with nothing, or ${advise("matchMissing", "equal")} to match it with itself.`;
  throw new WeirError("MISSING_KEY", reason, { ...placeOf(columns[index], row), column });
}

/** 0 where a value is missing or NaN. */
export function presence(vector: Vector): Validity {
  if (!(vector instanceof NumberVector) || vector.type !== "float") return vector.valid && tidyValidity(vector.valid);
  const present = new Uint8Array(vector.length);
  for (let row = 0; row < present.length; row++)
    present[row] = Number(vector.has(row) && !Number.isNaN(vector.values[row]));
  return tidyValidity(present);
}

/** Fails on the first key that `known` has seen before, and adds the others to it. */
export function requireUnique(
  sideKeys: SideKeys,
  rules: JoinRules,
  known = new KeyTable(sideKeys.keys.length, "value"),
): void {
  const { side, pairs, keys, columns } = sideKeys;
  const counted = matchable(sideKeys, rules);
  let next = known.size;
  const ids = known.encode(keys);
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] === next) next++;
    else if (counted === null || counted[row] === 1) {
      const key = pairs.map((pair, i) => `${pair[side]} = ${shown(keys[i], row)}`).join(", ");
      const reason = `the key ${key} repeats on the ${side} side, which ${advise("validate", rules.validate)} forbids. Remove the repeats with distinct, or allow them.`;
      throw new WeirError("DUPLICATE_KEY", reason, { ...placeOf(columns[0], row), column: pairs[0][side] });
    }
  }
}

function shown(column: Column, row: number): string {
  const value = column.get(row);
  return value === null ? "missing" : typeof value === "string" ? quoted(value) : textOf(value);
}

function placeOf(column: Column, row: number): Place {
  return column instanceof TextColumn ? { file: column.format.file, line: column.lineOf(row) } : {};
}
