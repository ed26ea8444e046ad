import { isInHeap } from "../../kernels/heap.js";
import { rowRange, tidyValidity } from "../arrays/rows.js";
import { SPACE, startsWith } from "../bytes/ascii.js";
import type { DataType } from "../types/data-type.js";
import type { TypeName, Value } from "../types/names.js";
import { PooledVector } from "../vectors/coded-column.js";
import { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { readCells } from "./candidate-parser.js";
import type { GridRows } from "./grid.js";
import {
  BLANKS,
  chosenParser,
  type Examined,
  examine,
  type InferenceState,
  type TextFormat,
  typeFor,
} from "./inference-state.js";
import type { CandidateParser } from "./parser-spec.js";
import { parsedType } from "./parser-spec.js";
import { readAhead, wantAgain } from "./read-ahead.js";

/** One field of scanned records. */
export interface GridField {
  readonly records: GridRows;
  readonly index: number;
}

/**
 * Cells as they were typed, decoded when a stage first asks for their type or values. The text outlives decoding, so
 * a column that widens late can still be read again as if the odd value had stood in its first row.
 */
export class TextColumn extends Column {
  readonly length: number;
  private cachedType: TypeName | undefined;
  private cachedCells: StringVector | undefined;
  private examined: Examined | undefined;
  /** The result of `examine`, if it was computed before any stage asked. */
  private readAhead: Examined | undefined;
  /** The column that the rows were taken from, which may have decoded them already. */
  private takenFrom: { readonly column: TextColumn; readonly rows: Int32Array } | undefined;
  private cachedVector: NumberVector | StringVector | undefined;

  constructor(
    readonly source: GridField | StringVector,
    readonly format: TextFormat,
    /** The inference state from other rows. */
    readonly context: InferenceState = format.head,
    /** The column that these rows were taken from, whose dropped rows count toward the type as well. */
    readonly parent: TextColumn | null = null,
    /** Whether `context` covers these very cells already. */
    readonly isExamined = false,
  ) {
    super();
    this.length = source instanceof StringVector ? source.length : source.records.length;
  }

  /** A column for each field of a block that was just scanned. */
  static ofFields(records: GridRows, formats: readonly TextFormat[]): TextColumn[] {
    const ahead = readAhead(records.grid, formats);
    return formats.map((format, index) => {
      const column = new TextColumn({ records, index }, format);
      column.readAhead = ahead[index];
      return column;
    });
  }

  get type(): TypeName {
    this.cachedType ??= typeFor(this.format.parsers, this.inference);
    return this.cachedType;
  }

  override get dataType(): DataType<TypeName> {
    const parser = chosenParser(this.format.parsers, this.inference);
    return parser ? parsedType(parser) : super.dataType;
  }

  get inference(): InferenceState {
    if (this.parent !== null) return this.parent.inference;
    if (this.isExamined) return this.context;
    this.examined ??= this.examine();
    return this.examined.inference;
  }

  /** Whether every cell is known to be empty or in its type's plainest spelling. Read the type first. */
  get isPlain(): boolean {
    return (this.examined?.isPlain ?? this.takenFrom?.column.isPlain) === true;
  }

  /** Whether `inference` is cached or comes from elsewhere, so that getting it reads none of these cells. */
  get isKnown(): boolean {
    return this.parent !== null || this.isExamined || this.examined !== undefined;
  }

  /** Whether some stage has asked for the type. */
  get wasExamined(): boolean {
    return this.parent?.wasExamined ?? this.isKnown;
  }

  /** The text of the cells. */
  get cells(): StringVector {
    const { source } = this;
    if (source instanceof StringVector) return source;
    this.cachedCells ??= withMissing(source.records.field(source.index), this.format.missing);
    return this.cachedCells;
  }

  /** Whether the column has shown only cells such as `NA`: text so far, but missing if numbers follow. */
  get isBlank(): boolean {
    return this.inference.seen === BLANKS;
  }

  /** Whether CSV output takes the standard spelling. No cell is read unless some candidate parser respells. */
  get isRespelled(): boolean {
    const { parsers } = this.format;
    const isPossible = parsers.some(({ respell }, index) => respell && (this.context.ruledOut & (1 << index)) === 0);
    return isPossible && chosenParser(parsers, this.inference)?.respell === true;
  }

  /** The line of a row in its file, while that is still known. */
  lineOf(row: number): number | undefined {
    return this.source instanceof StringVector ? undefined : this.source.records.lineOf(row);
  }

  get(row: number): Value {
    return this.decode().get(row);
  }

  take(rows: Int32Array): TextColumn {
    const source = this.sourceOf(rows);
    const taken =
      this.isExamined || this.examined
        ? new TextColumn(source, this.format, this.inference, null, true)
        : new TextColumn(source, this.format, this.context, this.parent ?? this);
    // Only borrowed rows link back to this column: they end with their block, so the link keeps nothing alive.
    if (isInHeap(rows)) taken.takenFrom = { column: this, rows };
    return taken;
  }

  override window(start: number, end: number): TextColumn {
    const { source } = this;
    if (!(source instanceof StringVector && this.isExamined)) return this.take(rowRange(start, end));
    return new TextColumn(source.window(start, end), this.format, this.context, null, true);
  }

  /** Like `take`, but typed by these rows alone. With the rows sampled before, they must hold every distinct cell. */
  sample(rows: Int32Array): TextColumn {
    return this.isKnown ? this.take(rows) : new TextColumn(this.sourceOf(rows), this.format, this.context);
  }

  /** The same cells, typed by `inference`, which must cover them already. */
  settled(inference: InferenceState): TextColumn {
    const column = new TextColumn(this.source, this.format, inference, null, true);
    column.cachedCells = this.cachedCells;
    column.examined = this.examined;
    return column;
  }

  override decode(): NumberVector | StringVector {
    this.cachedVector ??= this.read();
    return this.cachedVector;
  }

  override get isBorrowed(): boolean {
    const { source, parent } = this;
    return (
      this.takenFrom !== undefined ||
      (source instanceof StringVector ? source : source.records).isBorrowed ||
      parent?.isBorrowed === true
    );
  }

  /** A copy that is not borrowed, and that is still examined lazily. */
  owned(): TextColumn {
    return this.isKnown ? this.compact() : new TextColumn(this.cells.compact(), this.format, this.context);
  }

  override compact(): TextColumn {
    return new TextColumn(this.cells.compact(), this.format, this.inference, null, true);
  }

  override get byteLength(): number {
    if (this.source instanceof StringVector) return this.source.byteLength;
    const { bytes, bounds, width } = this.source.records.grid;
    return (bytes.length + bounds.byteLength) / width;
  }

  private examine(): Examined {
    const { format, context } = this;
    if (context === format.head) wantAgain(format);
    const lineOf = (row: number) => this.lineOf(row);
    return this.readAhead ?? examine(() => this.cells, format, context, lineOf);
  }

  private sourceOf(rows: Int32Array): GridField | StringVector {
    const { source } = this;
    return source instanceof StringVector
      ? source.take(rows)
      : { records: source.records.take(rows), index: source.index };
  }

  private decodedBy(parser: CandidateParser): NumberVector | undefined {
    const { examined, takenFrom } = this;
    return examined?.decoded?.parser === parser
      ? examined.decoded.vector
      : takenFrom?.column.decodedBy(parser)?.take(takenFrom.rows);
  }

  private read(): NumberVector | StringVector {
    const { inference, format } = this;
    const parser = chosenParser(format.parsers, inference);
    if (parser === undefined) return inference.seen === 0 ? NumberVector.missing(this.length) : this.cells;
    const vector = this.decodedBy(parser) ?? readCells(this.cells, parser, format.missing === null);
    if (typeof vector === "number") throw new Error(`the inference for ${format.name} does not cover row ${vector}`);
    // A non-null residual blocks promotion to float, so a wide column gets one even if these rows need none.
    if (!inference.isWide || vector.type !== "int" || vector.residual !== null) return vector;
    return new NumberVector("int", vector.values, vector.valid, new Int16Array(this.length));
  }
}

/** Marks the cells that spell one of `words` as missing. */
export function withMissing(cells: StringVector, words: readonly string[] | null): StringVector {
  if (words === null || words.length === 0) return cells;
  const { bytes, starts, length } = cells;
  const ends = cells.ends.slice();
  const valid = cells.valid?.slice() ?? new Uint8Array(length).fill(1);
  for (const word of words.map((text) => Buffer.from(text))) {
    for (let row = 0; row < length; row++) {
      if (!isPadded(word, bytes, starts[row], ends[row])) continue;
      valid[row] = 0;
      ends[row] = starts[row];
    }
  }
  return new StringVector(bytes, starts, ends, tidyValidity(valid));
}

/** Whether a cell is `word`, with or without spaces around it. */
function isPadded(word: Buffer, bytes: Buffer, from: number, to: number): boolean {
  let start = from;
  let end = to;
  while (word.length > 0 && end - start > word.length && bytes[start] === SPACE) start++;
  while (word.length > 0 && end - start > word.length && bytes[end - 1] === SPACE) end--;
  return end - start === word.length && startsWith(bytes, start, word);
}

/** The `TextColumn` behind a column or its pool, if there is one. */
export function textBehind(column: Column): TextColumn | undefined {
  const inner = column instanceof PooledVector ? column.pool : column;
  return inner instanceof TextColumn ? inner : undefined;
}
