import { gzipSync } from "node:zlib";
import type { Statistics } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
import { NO_ROWS } from "../../columns/arrays/rows.js";
import { allocate, copyBytes, viewOf } from "../../columns/bytes/byte-buffer.js";
import { exactOf } from "../../columns/types/scalar-type.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { bitsFor, checksum } from "../../formats/parquet/constants.js";
import { numberBytes } from "../../formats/values/buffers.js";
import { type DistinctPool, distinctPool } from "../../formats/values/distinct-pool.js";
import { shred } from "./levels.js";
import type { ColumnMetaData, Leaf } from "./schema.js";

export type Compression = keyof typeof CODECS;

/** One column of one row group, which will lie at `position`: perhaps a dictionary page, and then one data page. */
export function encodeChunk(
  column: Column,
  { path, type }: Leaf,
  position: number,
  compression: Compression,
): { bytes: Uint8Array; metadata: ColumnMetaData } {
  const { depth, repetitions, definitions, values } = shred(column);
  const dictionary = dictionaryOf(values);
  const body = new ByteWriter();
  if (depth > 0) writeLevels(body, repetitions, depth);
  writeLevels(body, definitions, depth * 2 + 1);
  if (dictionary === undefined) body.appendBytes(plain(values));
  else {
    const bits = Math.max(1, bitsFor(dictionary.pool.length - 1));
    body.appendUint8(bits);
    writeRleBitPackedHybrid(body, dictionary.entries, bits);
  }

  const out = new ByteWriter();
  let fullSize = 0;
  const writePage = (page: Uint8Array, pageType: number, details: object) => {
    const stored = CODECS[compression].compress(page);
    const before = out.offset;
    serializeTCompactProtocol(out, {
      field_1: pageType,
      field_2: page.length,
      field_3: stored.length,
      field_4: checksum(stored),
      ...details,
    });
    fullSize += out.offset - before + page.length;
    out.appendBytes(stored);
  };
  if (dictionary)
    writePage(plain(dictionary.pool), DICTIONARY_PAGE, {
      field_7: { field_1: dictionary.pool.length, field_2: PLAIN },
    });
  const dataOffset = position + out.offset;
  const encoding = dictionary ? RLE_DICTIONARY : PLAIN;
  writePage(body.getBytes(), DATA_PAGE, {
    field_5: { field_1: definitions.length, field_2: encoding, field_3: RLE, field_4: RLE },
  });
  return {
    bytes: out.getBytes(),
    metadata: {
      type,
      encodings: dictionary ? ["PLAIN", "RLE", "RLE_DICTIONARY"] : ["PLAIN", "RLE"],
      path_in_schema: path,
      codec: CODECS[compression].name,
      num_values: BigInt(definitions.length),
      total_uncompressed_size: BigInt(fullSize),
      total_compressed_size: BigInt(out.offset),
      data_page_offset: BigInt(dataOffset),
      dictionary_page_offset: dictionary && BigInt(position),
      statistics: { null_count: BigInt(definitions.length - values.length), ...boundsOf(values) },
    },
  };
}

const CODECS = {
  snappy: { name: "SNAPPY", compress: snappyCompress },
  gzip: { name: "GZIP", compress: (bytes: Uint8Array) => gzipSync(bytes) },
  none: { name: "UNCOMPRESSED", compress: (bytes: Uint8Array) => bytes },
} as const;

// The numbers of Parquet's page types and encodings.
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];

/** The RLE encoder holds a value and up to 7 bits of the one before in 32 bits. */
const MOST_ENTRIES = 2 ** 24;

/**
 * A categorical's dictionary holds all of its levels in order, which is where other readers find them. For any other
 * column it is only a way to save space. Floats never get one, as it would not tell -0 from 0.
 */
function dictionaryOf(values: Column): DistinctPool | undefined {
  if (["null", "bool"].includes(vectorOf(values.take(NO_ROWS)).type)) return undefined;
  if (values instanceof CodedColumn) {
    const coded = values.isPooled ? values.withoutUnused() : values;
    const { length } = coded.pool;
    return length > 0 && length <= MOST_ENTRIES ? { pool: coded.pool, entries: coded.entries() } : undefined;
  }
  const distinct = values.type === "float" ? undefined : distinctPool(values);
  return distinct && distinct.pool.length * 2 < values.length ? distinct : undefined;
}

function writeLevels(out: ByteWriter, levels: Int32Array, most: number): void {
  const start = out.index;
  out.appendUint32(0);
  const size = writeRleBitPackedHybrid(out, levels, bitsFor(most));
  out.view.setUint32(start, size, true);
}

/** Non-missing values in the PLAIN encoding: numbers end to end, and each string after its length. */
function plain(values: Column): Uint8Array {
  const vector = vectorOf(values);
  if (vector instanceof NumberVector) return numberBytes(vector);
  if (!(vector instanceof StringVector)) throw new Error("a list was not shredded");
  const { bytes, starts, ends, length } = vector;
  const out = allocate(vector.textLength + length * 4);
  const view = viewOf(out);
  for (let row = 0, at = 0; row < length; row++) {
    view.setUint32(at, ends[row] - starts[row], true);
    at = copyBytes(bytes, starts[row], ends[row], out, at + 4);
  }
  return out;
}

/** The min and max statistics, by which a reader skips row groups. They are omitted if there is a NaN. */
function boundsOf(values: Column): Statistics {
  if (!(values instanceof NumberVector) || values.length === 0 || values.type === "bool") return {};
  const numbers = values.values;
  const { type } = values.dataType.parquet;
  let least = 0;
  let greatest = 0;
  for (let row = 0; row < numbers.length; row++) {
    if (Number.isNaN(numbers[row])) return {};
    if ((numbers[row] - numbers[least] || values.residualAt(row) - values.residualAt(least)) < 0) least = row;
    if ((numbers[row] - numbers[greatest] || values.residualAt(row) - values.residualAt(greatest)) > 0) greatest = row;
  }
  // The format asks that a bound of zero cover both zeros.
  if (type === "DOUBLE") return { min_value: numbers[least] || -0, max_value: numbers[greatest] || 0 };
  const bound = (row: number) => (type === "INT32" ? numbers[row] : exactOf(numbers[row], values.residualAt(row)));
  return { min_value: bound(least), max_value: bound(greatest) };
}
