import { countMissing, tidyValidity, type Validity } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { bytesOf, numberBytes, packBits } from "../values/buffers.js";
import { CONTINUATION, MAGIC, MESSAGE, VERSION } from "./constants.js";
import { flatBuffer, type Table } from "./flatbuffer-builder.js";
import { indexWidth, schemaOf } from "./write-schema.js";

/**
 * Arrow IPC bytes of record batches that all have the types and pools of `empty`.
 * Each dictionary is written once, whole, before the rows: Polars reads no deltas,
 * and the file format allows no replacements.
 */
export function* arrowBytes(empty: Batch, groups: Iterable<Batch>, format: "file" | "stream"): Iterable<Uint8Array> {
  const { schema, pools } = schemaOf(empty);
  let position = 0;
  /** Where the messages lie, as the footer lists them. */
  const blocks: Record<"dictionaries" | "records", number[][]> = { dictionaries: [], records: [] };
  function* write({ head, body, bodySize }: Encoded, list?: number[][]): Iterable<Uint8Array> {
    list?.push([position, head.length, bodySize]);
    position += head.length + bodySize;
    yield* coalesced([head, ...body]);
  }
  if (format === "file") yield* write({ head: Buffer.concat([MAGIC], 8), body: [], bodySize: 0 });
  yield* write(message(MESSAGE.schema, schema));
  for (const [id, pool] of pools.entries()) yield* write(dictionaryMessage(pool, id), blocks.dictionaries);
  for (const group of groups) yield* write(recordsMessage(group), blocks.records);
  // Some readers take an empty table's columns, or its levels, only from a record batch.
  if (blocks.records.length === 0) yield* write(recordsMessage(empty), blocks.records);
  yield int32s(CONTINUATION, 0);
  if (format === "stream") return;
  const footer = flatBuffer([
    VERSION.v5,
    { table: schema },
    { structs: blocks.dictionaries },
    { structs: blocks.records },
  ]);
  yield Buffer.concat([footer, int32s(footer.length), MAGIC]);
}

/** The schema message for a batch in its final types. */
export function schemaBytes(empty: Batch): Buffer {
  return message(MESSAGE.schema, schemaOf(empty).schema).head;
}

/** The dictionary messages that follow it. */
export function dictionaryBytes(empty: Batch): Uint8Array[] {
  return schemaOf(empty)
    .pools.map(dictionaryMessage)
    .flatMap(({ head, body }) => [head, ...body]);
}

interface Encoded {
  readonly head: Buffer;
  readonly body: readonly Uint8Array[];
  readonly bodySize: number;
}

function dictionaryMessage(pool: Column, id: number): Encoded {
  const body = new Body([concatColumns([vectorOf(pool)])], pool.length);
  return message(MESSAGE.dictionary, [id, { table: body.header }], body);
}

function recordsMessage({ columns, length }: Batch): Encoded {
  const body = new Body(columns, length);
  return message(MESSAGE.records, body.header, body);
}

function message(type: number, header: Table, body?: Body): Encoded {
  const bodySize = body?.size ?? 0;
  const metadata = flatBuffer([VERSION.v5, type, { table: header }, bodySize]);
  return { head: Buffer.concat([int32s(CONTINUATION, metadata.length), metadata]), body: body?.pieces ?? [], bodySize };
}

/** The buffers of a record batch. The strings and items of its columns must lie end to end. */
class Body {
  /** The `RecordBatch` table. */
  readonly header: Table;
  readonly pieces: Uint8Array[] = [];
  size = 0;
  private readonly nodes: number[][] = [];
  private readonly regions: number[][] = [];

  constructor(columns: readonly Column[], length: number) {
    for (const column of columns) this.addColumn(column);
    this.header = [length, { structs: this.nodes }, { structs: this.regions }];
  }

  private addColumn(column: Column): void {
    if (column instanceof CodedColumn) {
      const { indexes, valid } = indexesOf(column);
      this.addNode(column.length, valid);
      this.addBuffer(bytesOf(indexes));
      return;
    }
    const vector = vectorOf(column);
    if (vector.type === "null") {
      this.nodes.push([vector.length, vector.length]);
      return;
    }
    this.addNode(vector.length, vector.valid);
    if (vector instanceof NumberVector) {
      this.addBuffer(numberBytes(vector));
      return;
    }
    const offsets = new Int32Array(vector.length + 1);
    offsets.set(vector.ends, 1);
    this.addBuffer(bytesOf(offsets));
    if (vector instanceof StringVector) this.addBuffer(vector.bytes);
    else this.addColumn(vector.items);
  }

  private addNode(length: number, valid: Validity): void {
    const missing = countMissing(valid);
    this.nodes.push([length, missing]);
    this.addBuffer(valid === null || missing === 0 ? new Uint8Array(0) : packBits(valid));
  }

  private addBuffer(bytes: Uint8Array): void {
    const padding = -bytes.length & 7;
    this.regions.push([this.size, bytes.length]);
    this.pieces.push(bytes, new Uint8Array(padding));
    this.size += bytes.length + padding;
  }
}

function indexesOf({ codes, pool }: CodedColumn): { indexes: ArrayBufferView; valid: Validity } {
  const indexes = new { 1: Int8Array, 2: Int16Array, 4: Int32Array }[indexWidth(pool)](codes.length);
  const valid = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] === 0) continue;
    indexes[row] = codes[row] - 1;
    valid[row] = 1;
  }
  return { indexes, valid: tidyValidity(valid) };
}

/** Large buffers go out as they are, and runs of small ones as one, which saves both copies and system calls. */
function* coalesced(pieces: readonly Uint8Array[]): Iterable<Uint8Array> {
  let small: Uint8Array[] = [];
  for (const piece of pieces) {
    if (piece.length < 1 << 16) {
      if (piece.length > 0) small.push(piece);
      continue;
    }
    if (small.length > 0) yield Buffer.concat(small);
    small = [];
    yield piece;
  }
  if (small.length > 0) yield Buffer.concat(small);
}

function int32s(...numbers: number[]): Uint8Array {
  return bytesOf(Int32Array.from(numbers));
}
