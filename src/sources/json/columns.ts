import { COMMA } from "../../columns/bytes/ascii.js";
import {
  ALL_KINDS,
  BOOL,
  CLOSE_LIST,
  kindSpelled,
  LIST,
  LOOKALIKE,
  NULL,
  NUMBER,
  OBJECT,
  STRING,
  spaceEnd,
} from "../../columns/bytes/json/syntax.js";
import {
  chosenParser,
  type InferenceState,
  NOTHING_INFERRED,
  remainingParsers,
  type TextFormat,
} from "../../columns/text/inference-state.js";
import type { CandidateParser } from "../../columns/text/parser-spec.js";
import { TextColumn, withMissing } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import type { StringVector } from "../../columns/vectors/string-vector.js";
import { beside, blockArenaOf, filled, owned } from "../../kernels/arena.js";
import { callForRows } from "../../kernels/call.js";
import { isInHeap } from "../../kernels/heap.js";
import { cellText, cellValidity } from "./cell-text.js";
import { Cells } from "./cells.js";
import { scanItems } from "./scan-known.js";

/** How the values under one key are read. Plain data, fixed once the head of the input has been seen. */
export interface Shape {
  readonly format: TextFormat;
  /** The shape of the list items, if the head held only arrays. */
  readonly items?: Shape;
}

/** Some values in a block, and the line of each row. */
export interface Found {
  readonly bytes: Buffer;
  readonly cells: Cells;
  readonly lines: Float64Array;
}

/**
 * The column of `length` rows that some values make: lists if all are arrays, and otherwise text that is typed on demand
 * like CSV's, except that each value's kind rules out the types which it cannot have.
 */
export function columnOf(found: Found, length: number, { format, items }: Shape): Column {
  const { bytes, cells, lines } = found;
  if (format.missing?.length) blankOut(found, format.missing);
  const rows = cells.count === length ? undefined : cellOfEachRow(cells, length);
  const isInferred = !format.isDeclared && format.parsers.length > 0;
  if (isInferred && ((cells.allKinds | (format.head.kinds ?? 0)) & ALL_KINDS) === LIST) {
    const lists = listsOf(found, items ?? { format: { ...format, head: NOTHING_INFERRED } });
    return rows ? lists.take(rows) : lists;
  }
  const text = cellText(bytes, cells);
  const context = isInferred ? withKinds(found, text, format) : format.head;
  return new JsonColumn(rows ? text.take(rows) : text, format, context, lines);
}

/** The shape for reading later blocks, given the column from the head. */
export function shapeOf(column: Column, format: TextFormat): Shape {
  if (column instanceof TextColumn) return { format: { ...format, head: column.inference } };
  const items = column instanceof ListVector ? shapeOf(column.items, format) : undefined;
  return { format: { ...format, head: { ...NOTHING_INFERRED, kinds: LIST } }, items };
}

class JsonColumn extends TextColumn {
  constructor(
    cells: StringVector,
    format: TextFormat,
    context: InferenceState,
    private readonly lines: Float64Array,
  ) {
    super(cells, format, context);
  }

  override get isBorrowed(): boolean {
    return super.isBorrowed || isInHeap(this.lines);
  }

  override owned(): TextColumn {
    return new JsonColumn(this.cells.compact(), this.format, this.context, owned(this.lines));
  }

  override lineOf(row: number): number {
    return this.lines[row];
  }
}

/** Makes the cells that spell one of `words` null, so that their kind counts for nothing. */
function blankOut({ bytes, cells }: Found, words: readonly string[]): void {
  const { valid } = withMissing(cellText(bytes, cells), words);
  if (valid !== null) cells.empty((index) => valid[index] === 0);
}

function cellOfEachRow({ rows, count }: Cells, length: number): Int32Array {
  const cells = filled(beside(Int32Array, length, rows), -1);
  for (let index = 0; index < count; index++) cells[rows[index]] = index;
  return cells;
}

function listsOf({ bytes, cells, lines }: Found, shape: Shape): ListVector {
  const arena = blockArenaOf([cells.starts]);
  const { items, offsets } = (arena && scanItems(bytes, cells, arena)) ?? itemsOf(bytes, cells);
  const itemLines = beside(Float64Array, items.count, offsets);
  for (let index = 0, item = 0; index < cells.count; index++)
    for (const end = offsets[index + 1]; item < end; item++) itemLines[item] = lines[cells.rows[index]];
  return ListVector.fromOffsets(
    columnOf({ bytes, cells: items, lines: itemLines }, items.count, shape),
    offsets,
    cellValidity(cells),
  );
}

/** `scanItems` in JavaScript, for when the kernel cannot be used. The arrays are known to be valid. */
function itemsOf(bytes: Buffer, cells: Cells): { items: Cells; offsets: Int32Array } {
  const items = new Cells(cells.count);
  const offsets = new Int32Array(cells.count + 1);
  for (let index = 0; index < cells.count; index++) {
    for (let at = spaceEnd(bytes, cells.starts[index] + 1); cells.kinds[index] === LIST && bytes[at] !== CLOSE_LIST; ) {
      at = spaceEnd(bytes, items.scan(bytes, at, items.count, 0));
      if (bytes[at] === COMMA) at = spaceEnd(bytes, at + 1);
    }
    offsets[index + 1] = items.count;
  }
  return { items, offsets };
}

/** The inference state of the head, and what the kinds of some cells add to it. */
function withKinds(found: Found, text: StringVector, { head, parsers, file }: TextFormat): InferenceState {
  const own = found.cells.allKinds & ALL_KINDS;
  if (own === NULL) return head;
  const kinds =
    (head.kinds ?? 0) |
    own |
    (own & STRING ? lookalikes(found.cells, text, (head.kinds ?? 0) >> LOOKALIKE) << LOOKALIKE : 0);
  let { ruledOut } = head;
  for (const [index, parser] of parsers.entries()) if (own & ~kindsRead(parser)) ruledOut |= 1 << index;
  const inference = { ...head, ruledOut, kinds };
  if (head.misfit !== undefined || remainingParsers(parsers, inference).length > 0) return inference;
  const odd = firstOdd(found.cells, head.kinds || own & NUMBER);
  const among = chosenParser(parsers, head)?.type ?? (kinds & NUMBER ? "float" : undefined);
  return { ...inference, misfit: { text: text.format(odd), file, line: found.lines[found.cells.rows[odd]], among } };
}

/**
 * The JSON kinds that a parser may read. A string may be a date, but never a number or a bool, unless the user gave a
 * spelling. "2:10" may well be no time.
 */
function kindsRead({ type, style, groups, respell, pattern, words }: CandidateParser): number {
  if (pattern !== undefined || words !== undefined || (respell && !isNumeric(type))) return NUMBER | BOOL | STRING;
  if (isNumeric(type)) return groups === undefined ? NUMBER : NULL;
  return type === "bool" ? BOOL : style === "clock" ? NULL : STRING;
}

/**
 * The kinds that strings among the cells spell, as `"1"` spells a number. Kinds that are `known` are not looked for.
 */
function lookalikes({ kinds, count }: Cells, { bytes, starts, ends }: StringVector, known: number): number {
  const wanted = (NUMBER | BOOL | LIST | OBJECT) & ~known;
  let spelled = 0;
  for (const index of callForRows("listLookalikes", count, bytes, starts, ends, kinds, count, wanted))
    spelled |= kindSpelled(bytes, starts[index], ends[index]);
  return spelled & wanted;
}

/** The first cell of another kind than those `before`, or than the first value; or else that value. */
function firstOdd({ kinds, count }: Cells, before: number): number {
  const used = kinds.subarray(0, count);
  const first = used.findIndex((kind) => kind !== NULL);
  const usual = before || used[first];
  return Math.max(
    first,
    used.findIndex((kind) => (kind & ALL_KINDS & ~usual) !== 0),
  );
}
