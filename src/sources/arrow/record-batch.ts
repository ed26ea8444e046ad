import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { type FlatTable, readLong } from "../../formats/arrow/flatbuffer-reader.js";
import { type ArrowField, bufferCount } from "../../formats/arrow/read-schema.js";
import { type Codec, unLz4Frame, unZstd } from "../../formats/codecs/decompress.js";
import { check, span } from "../../formats/faults.js";
import { type DistinctPool, distinctPool } from "../../formats/values/distinct-pool.js";

/** One field's share of a record batch, with nothing decoded yet. */
export interface ArrayData {
  readonly field: ArrowField;
  readonly length: number;
  readonly hasMissing: boolean;
  /** Each buffer is decompressed when it is first asked for. */
  readonly buffers: readonly (() => Buffer)[];
  readonly children: readonly ArrayData[];
  /** The field's dictionary as it was when the batch arrived. The buffers then hold indexes into it. */
  readonly dictionary: Dictionary | undefined;
}

type DictionaryOf = (id: number) => Dictionary;

/** Assigns the nodes and buffers of a `RecordBatch` table to the fields, in depth-first order. */
export function readRecordBatch(
  header: FlatTable,
  body: Buffer,
  fields: readonly ArrowField[],
  dictionaryOf: DictionaryOf,
): { length: number; arrays: ArrayData[] } {
  const nodes = header.structs(1, 16).values();
  const regions = header.structs(2, 16).values();
  const viewBuffers = header.structs(4, 8).values();
  const compression = header.table(3);
  const codec = compression && CODECS.at(compression.int(0, 1));
  check(compression === undefined || codec !== undefined, "its compression is unknown");

  const read = (field: ArrowField): ArrayData => {
    const node = next(nodes);
    const { dictionary, layout } = field;
    const count = dictionary ? 2 : bufferCount(layout) + (layout.kind === "views" ? readLong(next(viewBuffers), 0) : 0);
    check(dictionary !== undefined || count >= bufferCount(layout), MISMATCH);
    const buffers = [];
    while (buffers.length < count) {
      const region = next(regions);
      buffers.push(bufferOf(span(body, readLong(region, 0), readLong(region, 8)), codec));
    }
    return {
      field,
      length: checkLength(readLong(node, 0)),
      hasMissing: readLong(node, 8) !== 0,
      buffers,
      children: dictionary ? [] : field.children.map(read),
      dictionary: dictionary && dictionaryOf(dictionary.id),
    };
  };
  const length = checkLength(header.int(0, 8));
  const arrays = fields.map(read);
  check(arrays.every((array) => array.length === length) && nodes.next().done === true, MISMATCH);
  return { length, arrays };
}

/** A field with no rows. */
export function emptyArray(field: ArrowField, dictionaryOf: DictionaryOf): ArrayData {
  const nothing = () => Buffer.alloc(0);
  return {
    field,
    length: 0,
    hasMissing: false,
    buffers: [nothing, nothing, nothing],
    children: field.dictionary ? [] : field.children.map((child) => emptyArray(child, dictionaryOf)),
    dictionary: field.dictionary && dictionaryOf(field.dictionary.id),
  };
}

const CODECS: readonly Codec[] = [unLz4Frame, unZstd];
const MISMATCH = "a record batch does not match the schema";

function next(items: Iterator<Buffer>): Buffer {
  const { done, value } = items.next();
  check(!done, MISMATCH);
  return value;
}

function checkLength(length: number): number {
  check(length >= 0 && length < 2 ** 31, "a length is out of range");
  return length;
}

/** A compressed buffer starts with its full size, or with -1 if it was stored as it is. */
function bufferOf(stored: Buffer, codec: Codec | undefined): () => Buffer {
  if (codec === undefined || stored.length === 0) return () => stored;
  let bytes: Buffer | undefined;
  return () => {
    const size = readLong(stored, 0);
    bytes ??= size === -1 ? stored.subarray(8) : size === 0 ? Buffer.alloc(0) : codec(stored.subarray(8), size);
    return bytes;
  };
}

/** An immutable snapshot of a dictionary, since batches that came before a delta may be decoded after it. */
export class Dictionary {
  /** Decoded parts and their pool, for each column that reads the dictionary. */
  private readonly decoded = new Map<object, { parts: Column[]; pool?: DistinctPool }>();

  constructor(private readonly parts: readonly ArrayData[]) {}

  withDelta(delta: ArrayData): Dictionary {
    const longer = new Dictionary([...this.parts, delta]);
    for (const [column, { parts }] of this.decoded) longer.decoded.set(column, { parts: [...parts] });
    return longer;
  }

  /** The values that `decode` gives for a column. All batches under this dictionary share the pool. */
  poolFor(column: object, decode: (part: ArrayData) => Column): DistinctPool {
    const known = this.decoded.get(column) ?? { parts: [] };
    this.decoded.set(column, known);
    for (const part of this.parts.slice(known.parts.length)) known.parts.push(decode(part));
    known.pool ??= distinctPool(concatColumns(known.parts));
    return known.pool;
  }
}
