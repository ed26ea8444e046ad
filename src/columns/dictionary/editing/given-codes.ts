import { quoted, WeirError } from "../../../errors/weir-error.js";
import { type ColumnLike, columnOf } from "../../batch/batch.js";
import { allocateCodes, type Codes } from "../../vectors/coded-column.js";
import type { Column } from "../../vectors/column.js";
import { textOf, vectorOf } from "../../vectors/vector.js";
import { pooledOf } from "./append.js";

/** Checks a pool or levels that a user gave. `what` names one entry in messages. */
export function givenPool(values: ColumnLike, what: "pool entry" | "level"): Column {
  const pool = vectorOf(columnOf(values));
  const odd = pooledOf(pool).codes.findIndex((code, index) => code !== index + 1);
  if (odd < 0) return pool;
  const value = pool.get(odd);
  const reason =
    value === null
      ? `a ${what} cannot be missing. Leave it out: missing is code 0.`
      : `the ${what} ${quoted(textOf(value))} is given twice. Give each once.`;
  throw new WeirError("BAD_VALUE", reason);
}

/** Checks and copies codes that a user gave. `null` is missing, as 0 is. */
export function givenCodes(given: Iterable<number | null>, entries: number): Codes {
  const numbers = Array.from(given, (code) => code ?? 0);
  const odd = numbers.find((code) => !Number.isInteger(code) || code < 0 || code > entries);
  if (odd !== undefined) {
    throw new WeirError("BAD_VALUE", `${String(odd)} is not a code here. Give 1 to ${entries}, or 0 for missing.`);
  }
  const codes = allocateCodes(numbers.length, entries);
  codes.set(numbers);
  return codes;
}
