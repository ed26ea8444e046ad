// A column that is decoded alone takes a pass of its own over a block, which is larger than the cache. Stages ask for the
// same columns of every block, so those are decoded together, a few rows at a time, as soon as the block is scanned.

import { type Arena, blockArenaOf } from "../../kernels/arena.js";
import { heap } from "../../kernels/heap.js";
import type { ScalarName } from "../types/index.js";
import type { ScalarType } from "../types/scalar-type.js";
import { NumberVector } from "../vectors/number-vector.js";
import { implies } from "./candidate-parser.js";
import type { Grid } from "./grid.js";
import { chosenParser, type Examined, remainingParsers, type TextFormat } from "./inference-state.js";
import { type CandidateParser, parsedType } from "./parser-spec.js";

/** The parse kernel for one column of an input. Cells that it accepts cannot change the type that the head showed. */
interface PlainReader {
  readonly parser: CandidateParser;
  readonly type: ScalarType<ScalarName>;
  readonly kernel: string;
  readonly argument: number;
  /** Whether a stage has asked for the column since a block was last read ahead. */
  isWanted: boolean;
}

const readers = new WeakMap<TextFormat, PlainReader | null>();

/** Notes that a stage has examined all of a block's column, and is likely to do so for the next block too. */
export function wantAgain(format: TextFormat): void {
  if (!readers.has(format)) readers.set(format, plainReaderOf(format));
  const reader = readers.get(format);
  if (reader) reader.isWanted = true;
}

function plainReaderOf({ parsers, head, missing }: TextFormat): PlainReader | null {
  const parser = chosenParser(parsers, head);
  const kernel = parser && parsedType(parser).parseKernel?.(parser);
  if (parser === undefined || kernel === undefined || missing?.length || head.isWide) return null;
  const type = parsedType(parser);
  const isImplied = (other: CandidateParser) =>
    other === parser || implies(parser, NumberVector.missing(0, type), other);
  if (!remainingParsers(parsers, head).every(isImplied)) return null;
  return { parser, type, kernel: kernel.name, argument: kernel.argument ?? 0, isWanted: false };
}

/** One field of a block, while it is being read. */
interface Field {
  readonly index: number;
  readonly reader: PlainReader;
  readonly values: Float64Array;
  readonly valid: Uint8Array;
  emptyCells: number;
  isPlain: boolean;
}

/** Decodes a block's wanted fields, as `examine` would, where all their cells have the plainest spelling. */
export function readAhead(grid: Grid, formats: readonly TextFormat[]): (Examined | undefined)[] {
  const arena = blockArenaOf([grid.bounds]);
  const results: (Examined | undefined)[] = [];
  if (arena === undefined || grid.length === 0 || !heap().holds(grid.bytes)) return results;
  const fields: Field[] = [];
  for (let index = 0; index < formats.length; index++) {
    const reader = readers.get(formats[index]);
    if (!reader?.isWanted || grid.quotedFields[index] === 1) continue;
    reader.isWanted = false;
    const [values, valid] = [arena.array(Float64Array, grid.length), arena.array(Uint8Array, grid.length)];
    fields.push({ index, reader, values, valid, emptyCells: 0, isPlain: true });
  }
  if (fields.length > 0) readTiles(grid, fields, arena);
  for (const { index, reader, values, valid, emptyCells, isPlain } of fields) {
    if (!isPlain) continue;
    const vector = new NumberVector(reader.type, values, emptyCells > 0 ? valid : null);
    results[index] = { inference: formats[index].head, decoded: { parser: reader.parser, vector }, isPlain };
  }
  return results;
}

/** The size of a tile's text and bounds, chosen to fit the L2 cache. */
const TILE_BYTES = 1 << 18;
const LEAST_TILE_ROWS = 64;

/** Calls the kernels directly with addresses, as a wide block takes thousands of calls. */
function readTiles({ bytes, bounds, width, length }: Grid, fields: readonly Field[], arena: Arena): void {
  const { kernels } = heap();
  const rowBytes = (bytes.length + bounds.byteLength) / length;
  const tileRows = Math.max(Math.floor(TILE_BYTES / rowBytes) & ~15, LEAST_TILE_ROWS);
  const [starts, ends, others] = [0, 1, 2].map(() => arena.reserve(tileRows * 4));
  const [text, stride] = [bytes.byteOffset, width + 2];
  // Hardware prefetching only keeps up where rows are short.
  const isWarmedUp = fields.length >= 8 && rowBytes < fields.length * 256;
  for (let first = 0; first < length; first += tileRows) {
    const count = Math.min(tileRows, length - first);
    const tile = bounds.byteOffset + first * stride * 4;
    if (isWarmedUp) {
      const [from, to] = [bounds[first * stride] + 1, bounds[(first + count) * stride - 2]];
      kernels.warmUp(text + from, to - from);
      kernels.warmUp(tile, count * stride * 4);
    }
    for (const field of fields) {
      if (!field.isPlain) continue;
      const { index, reader } = field;
      const values = field.values.byteOffset + first * 8;
      const valid = field.valid.byteOffset + first;
      field.emptyCells += kernels.fieldSpans(tile, stride, 0, count, index, index, starts, ends, valid);
      field.isPlain = kernels[reader.kernel](text, starts, ends, count, values, valid, reader.argument, others) === 0;
    }
  }
}
