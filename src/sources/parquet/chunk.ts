import { gatherInts, NO_ROWS, tidyValidity } from "../../columns/arrays/rows.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { codesOf } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { check, checkValueCount } from "../../formats/faults.js";
import { bitsFor } from "../../formats/parquet/constants.js";
import { readDecimals } from "../../formats/values/decimals.js";
import { distinctPool } from "../../formats/values/distinct-pool.js";
import { checkText, readFixed } from "../../formats/values/fixed-width.js";
import type { ColumnSettings } from "../../formats/values/stored-column.js";
import { decodeValues, readRuns } from "./encodings.js";
import { type Chunk, pagesOf } from "./pages.js";
import type { ParquetColumn } from "./schema.js";
import { isFixed, type ValueType } from "./value-type.js";

/** Decodes one column of one row group. */
export function readChunk(column: ParquetColumn, chunk: Chunk, rows: number, settings: ColumnSettings): Column {
  const { stored, choices, repetitions, definitions } = readPages(column, chunk, settings);
  const { lists, defined, categorical } = column;
  // An item of a list has a slot only from one level above that of the list itself.
  const slotFrom = (depth: number) => (depth === 0 ? 0 : lists[depth - 1] + 1);
  const slots = withMissing(choices, definitions, slotFrom(lists.length), defined);
  let result: Column;
  if (categorical === undefined) result = stored.take(slots);
  else {
    const levels = categorical.pool.type === stored.type ? categorical.pool : stored.take(NO_ROWS);
    const { pool, entries } = distinctPool(concatColumns([vectorOf(levels), vectorOf(stored)]));
    const codes = codesOf(gatherInts(entries.subarray(levels.length), slots, -1), pool.length);
    result = categorical.withCodes(codes, pool.length === levels.length ? levels : pool.compact());
  }
  for (let depth = lists.length - 1; depth >= 0; depth--) {
    result = nest(result, repetitions, definitions, depth, slotFrom(depth), lists[depth]);
  }
  check(result.length === rows, "a column has too few or too many rows");
  return result;
}

interface Decoded {
  /** The dictionary, and every value that was not taken from it. */
  readonly stored: Column;
  /** Where each value that is not missing lies in `stored`. */
  readonly choices: Int32Array;
  readonly repetitions: Int32Array;
  readonly definitions: Int32Array;
}

function readPages(column: ParquetColumn, chunk: Chunk, settings: ColumnSettings): Decoded {
  const { lists, defined, values: type } = column;
  const pages = pagesOf(chunk, column);
  checkValueCount(chunk.count);
  const repetitions = new Int32Array(lists.length > 0 ? chunk.count : 0);
  const definitions = new Int32Array(chunk.count);
  const choices = new Int32Array(chunk.count);
  const parts: Column[] = [];
  let [levelCount, choiceCount, storedCount, dictionarySize] = [0, 0, 0, 0];
  for (const { isDictionary, count, encoding, open } of pages) {
    const page = open();
    let present = count;
    if (isDictionary) {
      check(parts.length === 0 && encoding?.startsWith("PLAIN"), "a dictionary is out of place");
      dictionarySize = count;
    } else {
      readRuns(page.repetitions, bitsFor(lists.length), repetitions.subarray(levelCount, levelCount + count));
      present = countAt(
        defined,
        readRuns(page.definitions, bitsFor(defined), definitions.subarray(levelCount, levelCount + count)),
      );
      const chosen = choices.subarray(choiceCount, choiceCount + present);
      levelCount += count;
      choiceCount += present;
      if (present === 0) continue;
      if (encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY") {
        checkIndexes(readRuns(page.values.subarray(1), page.values.readUInt8(), chosen), dictionarySize);
        continue;
      }
      for (let i = 0; i < present; i++) chosen[i] = storedCount + i;
    }
    parts.push(typed(decodeValues(encoding, page.values, present, type), type, settings));
    storedCount += present;
  }
  const stored = concatColumns(parts.length > 0 ? parts : [typed(Buffer.alloc(0), type, settings)]);
  // UTF-8 is validated once the text is contiguous, so that one call covers all of it.
  if (type.kind === "string" && stored instanceof StringVector) checkText(stored);
  return { stored, choices, repetitions, definitions };
}

function typed(raw: Buffer | StringVector, type: ValueType, settings: ColumnSettings): Column {
  if (type.width === 0) {
    const spans = raw instanceof StringVector ? raw : StringVector.from([]);
    if (type.kind === "null") return NumberVector.missing(spans.length);
    return type.kind === "decimal" ? readDecimals(type, spans, settings) : spans;
  }
  check(!(raw instanceof StringVector), "values have no width");
  if (isFixed(type)) return readFixed(type, raw, null, settings);
  return type.kind === "bool"
    ? new NumberVector("bool", new Float64Array(raw))
    : NumberVector.missing(raw.length / type.width);
}

function countAt(top: number, levels: Int32Array): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] === top) count++;
    else if (levels[i] > top) throw new Error("a definition level is too high");
  }
  return count;
}

function checkIndexes(indexes: Int32Array, size: number): void {
  for (let i = 0; i < indexes.length; i++) {
    if (indexes[i] >>> 0 >= size) throw new Error("an index lies outside its dictionary");
  }
}

/** A selection with a choice for each level that is `defined`, and -1 for each other one from `slotFrom` up. */
function withMissing(choices: Int32Array, definitions: Int32Array, slotFrom: number, defined: number): Int32Array {
  const slots = new Int32Array(definitions.length);
  let count = 0;
  for (let i = 0, next = 0; i < definitions.length; i++) {
    if (definitions[i] >= slotFrom) slots[count++] = definitions[i] === defined ? choices[next++] : -1;
  }
  return slots.subarray(0, count);
}

/**
 * Wraps items in the lists at one depth. A repetition level up to `depth` starts such a list, and one up to `depth + 1`
 * starts an item, provided that the definition level reaches far enough for either to be there.
 */
function nest(
  items: Column,
  repetitions: Int32Array,
  definitions: Int32Array,
  depth: number,
  slotFrom: number,
  present: number,
): ListVector {
  const offsets = new Int32Array(definitions.length + 1);
  const valid = new Uint8Array(definitions.length);
  let lists = 0;
  let itemCount = 0;
  for (let i = 0; i < definitions.length; i++) {
    if (repetitions[i] <= depth && definitions[i] >= slotFrom) valid[lists++] = definitions[i] >= present ? 1 : 0;
    if (repetitions[i] <= depth + 1 && definitions[i] > present) {
      if (lists === 0 || valid[lists - 1] === 0) throw new Error("an item lies outside any list");
      itemCount++;
    }
    offsets[lists] = itemCount;
  }
  check(itemCount === items.length, "the levels of a list disagree");
  return ListVector.fromOffsets(items, offsets.subarray(0, lists + 1), tidyValidity(valid.subarray(0, lists)));
}
