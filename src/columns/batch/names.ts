import { advise } from "../../errors/advice.js";
import { oneOf } from "../../errors/options.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { rowRange } from "../arrays/rows.js";
import type { Value } from "../types/names.js";
import { concatColumns } from "../unify/concat.js";
import type { Column } from "../vectors/column.js";
import { validityOf } from "../vectors/vector.js";
import { Batch, columnOf, type Field } from "./batch.js";

/**
 * What to do when two columns would share a name: fail, add `_1` to the later one, keep the first value that is not
 * missing, or merge the two values of each row with a function.
 */
export type Duplicates = "error" | "suffix" | "coalesce" | ((first: Value, second: Value) => unknown);

export function checkDuplicates(option: Duplicates | undefined): Duplicates {
  return typeof option === "function"
    ? option
    : oneOf("duplicates", option ?? "error", ["error", "suffix", "coalesce"]);
}

/** A batch of fields whose names may clash. */
export function resolveNames(
  fields: readonly Field[],
  columns: readonly Column[],
  length: number,
  duplicates: Duplicates,
): Batch {
  if (duplicates === "suffix") {
    const names = uniqueNames(fields.map(({ name }) => name));
    const renamed = fields.map((field, i) => (field.name === names[i] ? field : { name: names[i], pool: field.pool }));
    return new Batch(renamed, columns, length);
  }
  const kept = new Map<string, { field: Field; column: Column }>();
  for (const [index, field] of fields.entries()) {
    const earlier = kept.get(field.name);
    if (earlier === undefined) kept.set(field.name, { field, column: columns[index] });
    else if (duplicates === "coalesce") earlier.column = coalesceColumns(earlier.column, columns[index]);
    else if (duplicates !== "error") {
      earlier.column = columnOf(
        earlier.column.toArray().map((value, row) => duplicates(value, columns[index].get(row))),
      );
    } else {
      const reason = `two columns would be called ${quoted(field.name)}. Rename one, or use ${advise("duplicates", "suffix", "coalesce")}.`;
      throw new WeirError("DUPLICATE_COLUMN", reason, { column: field.name });
    }
  }
  const entries = [...kept.values()];
  return new Batch(
    entries.map(({ field }) => field),
    entries.map(({ column }) => column),
    length,
  );
}

/** Gives repeated names `_1`, `_2` and so on, skipping any that is taken. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const suffixes = new Map<string, number>();
  return names.map((name) => {
    let suffix = suffixes.get(name);
    if (suffix === undefined) {
      suffixes.set(name, 0);
      return name;
    }
    do suffix++;
    while (taken.has(`${name}_${suffix}`));
    suffixes.set(name, suffix);
    taken.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

/** The first column's value, or the second's where that is missing. Text stays as typed. */
function coalesceColumns(first: Column, second: Column): Column {
  const both = concatColumns([first, second]);
  const valid = validityOf(both);
  return both.take(rowRange(0, first.length).map((row) => (valid?.[row] === 0 ? first.length + row : row)));
}

/** A name that an expression can use without backticks. */
export function normalizedName(name: string): string {
  const word = name
    .normalize("NFC")
    .replace(/^[^\p{ID_Continue}]+|(?<=\p{ID_Continue})[^\p{ID_Continue}]+$/gu, "")
    .replace(/[^\p{ID_Continue}]+/gu, "_");
  return /^(?![\p{ID_Start}_]|$)|^(true|false|null|in)$/u.test(word) ? `_${word}` : word;
}
