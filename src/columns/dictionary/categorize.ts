import { advise } from "../../errors/advice.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { firstRows, rowsWhere } from "../arrays/rows.js";
import { IdCounter } from "../hash/hash-table.js";
import { ValueTable } from "../hash/value-table.js";
import { sortedRows } from "../sort/sorted-rows.js";
import { textBehind } from "../text/text-column.js";
import { asText } from "../unify/unify.js";
import { CategoricalVector, codesOf } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { textOf, type Vector, validityOf, valueType, vectorOf } from "../vectors/vector.js";

export interface Categorizing {
  /** By default, a categorical keeps its levels and any other column gets its sorted values. */
  readonly levels?: Column;
  /** By default, as the column is. */
  readonly ordered?: boolean;
  /** What becomes of a value that is not among `levels`. */
  readonly unknown?: "error" | "missing";
  /** The column's name, for messages. */
  readonly name?: string;
}

/** A column as a categorical with the same values. */
export function categorizeColumn(column: Column, options: Categorizing = {}): CategoricalVector {
  const { ordered = column.isOrdered, unknown = "error", name } = options;
  const subject = name === undefined ? "the column" : quoted(name);
  if (column.type === "list") {
    throw new WeirError("TYPE_MISMATCH", `cannot categorize ${subject}: it holds lists. Explode it first.`, {
      column: name,
    });
  }
  if (column instanceof CategoricalVector && options.levels === undefined) {
    return new CategoricalVector(column.codes, column.pool, ordered);
  }
  const levels = options.levels ?? sortedLevels(column);
  const valid = validityOf(column);
  const entries = entriesIn(levels, column);
  for (let row = 0; row < entries.length; row++) {
    if (valid !== null && valid[row] === 0) entries[row] = -1;
    else if (entries[row] < 0 && unknown === "error") {
      const text = textBehind(column);
      const reason = `${quoted(textOf(column.get(row)))} is not a level of ${subject}. Add it to ${advise("levels")}, or use ${advise("unknown", "missing")}.`;
      const line = text === column ? text.lineOf(row) : undefined;
      throw new WeirError("BAD_VALUE", reason, { file: text?.format.file, line, column: name });
    }
  }
  return new CategoricalVector(codesOf(entries, levels.length), levels, ordered);
}

/** The distinct values of a column in sorted order, without missing. */
export function sortedLevels(column: Column): Column {
  const vector = vectorOf(column);
  const counter = new IdCounter();
  const distinct = vector.take(firstRows(new ValueTable(counter).ids(vector, true), 0, counter.size));
  const present = distinct.take(rowsWhere(distinct.length, (row) => distinct.has(row)));
  return present.take(sortedRows([{ column: present }], present.length)).compact();
}

/** Each row's index among the levels, or -1. Values of another type than the levels are matched by their text. */
function entriesIn(levels: Column, column: Column): Int32Array {
  const { name, kind } = valueType(column);
  const byValue = name === levels.type || kind === levels.dataType.kind;
  const indexes = byValue ? INDEXES.byValue : INDEXES.byText;
  const index = indexes.get(levels) ?? indexOf(levels, byValue ? vectorOf(levels) : asText(levels));
  indexes.set(levels, index);
  return index.ids(byValue ? vectorOf(column) : asText(column), false);
}

/** Cached hash tables of levels: every batch of a stream is matched against the same levels, which may be many. */
const INDEXES = { byValue: new WeakMap<Column, ValueTable>(), byText: new WeakMap<Column, ValueTable>() };

function indexOf(levels: Column, keys: Vector): ValueTable {
  const index = new ValueTable();
  const repeated = index.ids(keys, true).findIndex((id, row) => id !== row || !keys.has(row));
  if (repeated < 0) return index;
  const level = levels.get(repeated);
  const fault = level === null ? "missing cannot be a level" : `the level ${quoted(textOf(level))} is given twice`;
  throw badOption(`${fault}. Remove it from the levels.`);
}
