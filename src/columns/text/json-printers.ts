import { isUtf8 } from "node:buffer";
import { beside } from "../../kernels/arena.js";
import { callForText, out, resultOf } from "../../kernels/call.js";
import { absentRows } from "../arrays/rows.js";
import { COMMA, QUOTE } from "../bytes/ascii.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import { printString } from "../bytes/json/strings.js";
import {
  ALL_KINDS,
  CLOSE_LIST,
  kindSpelled,
  LIST,
  LOOKALIKE,
  numberEnd,
  OBJECT,
  OPEN_LIST,
  STRING,
} from "../bytes/json/syntax.js";
import { isNumeric, isTemporal } from "../types/index.js";
import { CodedColumn } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import type { NumberVector } from "../vectors/number-vector.js";
import { completed, printed } from "../vectors/print.js";
import { StringVector } from "../vectors/string-vector.js";
import { vectorOf } from "../vectors/vector.js";
import { chosenParser } from "./inference-state.js";
import { TextColumn } from "./text-column.js";

/** Appends one row of a column as a JSON value. For a missing one it appends nothing, and returns false. */
export interface Printer {
  (out: ByteBuffer, row: number): boolean;
  /**
   * Prints most rows at once, with a kernel. Rows that it skips have a start of -1, and missing ones print as `null`.
   */
  readonly most?: () => StringVector;
}

/** Every row as JSON. */
export function jsonCells(print: Printer, length: number): StringVector {
  const none = () => new StringVector(Buffer.alloc(0), absentRows(length), new Int32Array(length));
  return completed(print.most?.() ?? none(), (text, row) => {
    const start = text.length;
    print(text, row);
    if (text.length === start) text.text("null");
  });
}

function withKernel(
  print: Printer,
  printMost: (cells: StringVector) => StringVector,
  text: () => StringVector,
): Printer {
  return Object.assign(print, { most: () => printMost(text().forKernels()) });
}

/** Prints on the assumption of valid UTF-8, and checks afterwards, which is quicker once the text is contiguous. */
function printStrings(cells: StringVector): StringVector {
  const size = cells.textLength * 2;
  const hoped = printBy("printJsonStrings", cells, size, true);
  return !resultOf("sawHighBytes") || isUtf8(hoped.bytes) ? hoped : printBy("printJsonStrings", cells, size, false);
}

function printNumbers(cells: StringVector): StringVector {
  return printBy("printJsonNumbers", cells, cells.textLength);
}

/** `size` bounds the bytes of the printed cells, without their quotes or `null`. */
function printBy(kernel: string, cells: StringVector, size: number, ...flags: boolean[]): StringVector {
  const { bytes, starts, ends, valid, length } = cells;
  const [from, to] = [beside(Int32Array, length, starts), beside(Int32Array, length, starts)];
  const args = [bytes, starts, ends, valid, length, ...flags, out(from), out(to)];
  return new StringVector(callForText(kernel, size + length * 4 + 1, [starts], ...args), from, to);
}

/**
 * Called for a value that JSON cannot hold. Without this callback, a non-finite float is a string instead of `null`.
 */
export type OnLoss = ((loss: "NON_FINITE" | "INVALID_UTF8") => void) | undefined;

/** A column as JSON. Mixed JSON values are held as text; those of the `restored` kinds are unquoted again. */
export function jsonPrinter(column: Column, onLoss?: OnLoss, restored = LIST | OBJECT): Printer {
  if (column instanceof CodedColumn) {
    const { codes } = column;
    const print = jsonPrinter(column.pool, onLoss, restored);
    const coded: Printer = (out, row) => codes[row] !== 0 && print(out, codes[row] - 1);
    const { pool } = column;
    return pool instanceof StringVector ? withKernel(coded, printStrings, () => pool.take(column.entries())) : coded;
  }
  if (column instanceof TextColumn) return textPrinter(column, onLoss, restored);
  const vector = vectorOf(column);
  if (vector instanceof StringVector) return stringPrinter(vector, onLoss);
  return vector instanceof ListVector ? listPrinter(vector, onLoss) : scalarPrinter(vector, onLoss);
}

/** Cells are written as they were typed wherever JSON would read the same value as weir did. */
function textPrinter(column: TextColumn, onLoss: OnLoss, restored: number): Printer {
  const { cells, inference, format, type } = column;
  const { kinds = 0 } = inference;
  // The text of a cell tells its kind, unless some string spelled that kind too.
  if (type === "string") return mixedPrinter(cells, onLoss, kinds & restored & ~(STRING | (kinds >> LOOKALIKE)));
  const parser = chosenParser(format.parsers, inference);
  if (parser === undefined || parser.respell) return jsonPrinter(column.decode(), onLoss);
  if (isNumeric(type) && parser.groups === undefined) return typedNumberPrinter(column, onLoss);
  // Dates from JSON were strings already, and whoever reads them expects their spelling.
  return kinds !== 0 && isTemporal(type) ? stringPrinter(cells, onLoss) : jsonPrinter(column.decode(), onLoss);
}

function typedNumberPrinter(column: TextColumn, onLoss: OnLoss): Printer {
  const { bytes, starts, ends } = column.cells;
  const respelled = jsonPrinter(column.decode(), onLoss);
  const print: Printer = (out, row) => {
    if (numberEnd(bytes, starts[row], ends[row]) !== ends[row]) return respelled(out, row);
    out.copy(bytes, starts[row], ends[row]);
    return true;
  };
  return withKernel(print, printNumbers, () => column.cells);
}

function mixedPrinter(cells: StringVector, onLoss: OnLoss, restored: number): Printer {
  const { bytes, starts, ends } = cells;
  const asString = stringPrinter(cells, onLoss);
  if (restored === 0) return asString;
  return (out, row) => {
    const isRestored = (kindSpelled(bytes, starts[row], ends[row]) & restored) !== 0;
    if (!isRestored || !isUtf8(bytes.subarray(starts[row], ends[row]))) return asString(out, row);
    cells.print(out, row);
    return true;
  };
}

function stringPrinter(text: StringVector, onLoss: OnLoss): Printer {
  const { bytes, starts, ends } = text;
  const print: Printer = (out, row) => {
    if (!text.has(row)) return false;
    if (!printString(out, bytes, starts[row], ends[row])) onLoss?.("INVALID_UTF8");
    return true;
  };
  return withKernel(print, printStrings, () => text);
}

function scalarPrinter(vector: NumberVector, onLoss: OnLoss): Printer {
  const { dataType, values } = vector;
  const isBare = dataType.json !== "string";
  const print: Printer = (out, row) => {
    if (!vector.has(row)) return false;
    if (isBare && Number.isFinite(values[row])) vector.print(out, row);
    else if (isBare && onLoss !== undefined) {
      onLoss("NON_FINITE");
      out.text("null");
    } else {
      out.byte(QUOTE);
      vector.print(out, row);
      out.byte(QUOTE);
    }
    return true;
  };
  if (vector.scalar.printKernel === undefined) return print;
  const printMost = dataType.json === "bool" ? withNulls : isBare ? printNumbers : printStrings;
  return withKernel(print, printMost, () => printed(vector));
}

/** Marks the missing cells as skipped, so that the row printer writes them. */
function withNulls({ bytes, starts, ends, valid }: StringVector): StringVector {
  if (valid !== null) for (let row = 0; row < valid.length; row++) if (valid[row] === 0) starts[row] = -1;
  return new StringVector(bytes, starts, ends);
}

function listPrinter(list: ListVector, onLoss: OnLoss): Printer {
  const { starts, ends } = list;
  const print = jsonPrinter(list.items, onLoss, ALL_KINDS);
  const printList: Printer = (out, row) => {
    if (!list.has(row)) return false;
    out.byte(OPEN_LIST);
    for (let item = starts[row]; item < ends[row]; item++) {
      if (item > starts[row]) out.byte(COMMA);
      if (!print(out, item)) out.text("null");
    }
    out.byte(CLOSE_LIST);
    return true;
  };
  return Object.assign(printList, { most: () => printLists(list.withOwnItems(), onLoss) });
}

function printLists({ items, starts, ends, valid, length }: ListVector, onLoss: OnLoss): StringVector {
  const cells = jsonCells(jsonPrinter(items, onLoss, ALL_KINDS), items.length);
  const offsets = beside(Int32Array, length + 1, starts);
  const args = [cells.bytes, cells.starts, cells.ends, starts, ends, valid, length, out(offsets)];
  const text = callForText("printJsonLists", cells.textLength + items.length + length * 4, [starts], ...args);
  return StringVector.fromOffsets(text, offsets);
}
