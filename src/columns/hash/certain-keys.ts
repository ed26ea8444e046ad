import { firstRows } from "../arrays/rows.js";
import { readCells } from "../text/candidate-parser.js";
import { remainingParsers, VALUES } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { KeyDictionary } from "./key-dictionary.js";
import { KeyTable } from "./key-table.js";

/**
 * Numbers keys for as long as no later type could change which of them are equal, which is until two are typed
 * differently and have the same value.
 *
 * That takes a second look at each new key, by value. Columns are first watched one by one, which costs little where
 * values repeat, and whole keys only once some column has shown two spellings of a value.
 */
export class CertainKeys {
  readonly asTyped: KeyTable;
  private watched: KeyDictionary[] | KeyTable;

  constructor(width: number) {
    this.asTyped = new KeyTable(width, "stored");
    this.watched = Array.from({ length: width }, () => new KeyDictionary("value"));
  }

  get byteLength(): number {
    return [this.watched].flat().reduce((bytes, table) => bytes + table.byteLength, this.asTyped.byteLength);
  }

  /** Each row's id, or `undefined` once the ids are no longer certain. */
  encode(columns: readonly Column[], length: number): Int32Array | undefined {
    const { asTyped } = this;
    const known = asTyped.size;
    const ids = asTyped.encode(columns, length);
    if (this.watched instanceof KeyTable) {
      const rows = firstRows(ids, known, asTyped.size);
      this.watched.encode(columns.map((column) => asValues(column.take(rows))));
    } else {
      const { fresh } = asTyped;
      if (this.watched.every((dictionary, i) => areAllNew(asValues(fresh[i]), dictionary))) return ids;
      this.watched = new KeyTable(columns.length, "value");
      this.watched.encode(asTyped.keys().map(asValues));
    }
    return this.watched.size === asTyped.size ? ids : undefined;
  }
}

/** Text that may yet get a type, as the values that it would then have: `NA` is missing, and dates in doubt are dates. */
function asValues(column: Column): Column {
  if (!(column instanceof TextColumn) || column.format.final || column.type !== "string") return column;
  if (column.isBlank) return NumberVector.missing(column.length);
  const [parser] = remainingParsers(column.format.parsers, column.inference);
  const dates = parser?.doubt && readCells(column.cells, parser, column.format.missing === null);
  return dates instanceof NumberVector ? dates : column;
}

function areAllNew(values: Column, dictionary: KeyDictionary): boolean {
  if (values.length === 0 || isAlwaysText(values)) return true;
  const before = dictionary.size;
  dictionary.encode(values);
  return dictionary.size === before + values.length;
}

/** The head of the input has ruled out every other type, so the cells are their own values. */
function isAlwaysText(column: Column): boolean {
  if (!(column instanceof TextColumn)) return false;
  const { head, parsers } = column.format;
  return head.seen === VALUES && remainingParsers(parsers, head).length === 0;
}
