import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { CompressionCodec, Encoding } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { compressors, decompressLz4 } from "hyparquet-compressors";
import { asBuffer, viewOf } from "../../columns/bytes/byte-buffer.js";
import { WeirError } from "../../errors/weir-error.js";
import { checkRatio, LZ4_RATIO, unLz4Block, unZstd, WRONG_SIZE } from "../../formats/codecs/decompress.js";
import { check, span } from "../../formats/faults.js";
import { checksum } from "../../formats/parquet/constants.js";
import type { ParquetColumn } from "./schema.js";

/** One column of one row group, as it lies in the file. */
export interface Chunk {
  readonly bytes: Buffer;
  readonly codec: CompressionCodec;
  /** The number of values, including missing ones and empty lists. */
  readonly count: number;
}

/** A page that is found but not yet decompressed. */
interface Page {
  readonly isDictionary: boolean;
  readonly count: number;
  readonly encoding: Encoding;
  open(): { repetitions: Buffer; definitions: Buffer; values: Buffer };
}

/** The pages of a chunk. They must hold as many values as the footer says, which is checked before any is decoded. */
export function pagesOf({ bytes, codec, count }: Chunk, { lists, defined }: ParquetColumn): Page[] {
  const reader = { view: viewOf(bytes), offset: 0 };
  const pages: Page[] = [];
  let seen = 0;
  while (seen < count) {
    const header = parquetHeader(reader);
    const stored = span(bytes, reader.offset, header.compressed_page_size);
    reader.offset += stored.length;
    check(header.crc === undefined || header.crc === (checksum(stored) ?? header.crc), "a page fails its checksum");
    if (header.type === "INDEX_PAGE") continue;
    const size = header.uncompressed_page_size;
    const { dictionary_page_header: dictionary, data_page_header: first, data_page_header_v2: second } = header;
    const about = dictionary ?? first ?? second;
    check(about !== undefined && about.num_values >= 0, "a page has no header");
    const open: Page["open"] = () => {
      if (second !== undefined) {
        // A V2 data page keeps its levels uncompressed, and states their lengths in its header.
        const repetitions = span(stored, 0, second.repetition_levels_byte_length);
        const definitions = span(stored, repetitions.length, second.definition_levels_byte_length);
        const levels = repetitions.length + definitions.length;
        const valueCodec = second.is_compressed === false ? "UNCOMPRESSED" : codec;
        return { repetitions, definitions, values: decompress(stored.subarray(levels), size - levels, valueCodec) };
      }
      let values = decompress(stored, size, codec);
      const takeLevels = (arePresent: boolean, encoding: Encoding | undefined) => {
        if (first === undefined || !arePresent) return values.subarray(0, 0);
        if (encoding !== "RLE") throw unsupported(`the ${encoding} encoding of levels`);
        const levels = span(values, 4, values.readUInt32LE());
        values = values.subarray(4 + levels.length);
        return levels;
      };
      const repetitions = takeLevels(lists.length > 0, first?.repetition_level_encoding);
      const definitions = takeLevels(defined > 0, first?.definition_level_encoding);
      return { repetitions, definitions, values };
    };
    pages.push({ isDictionary: dictionary !== undefined, count: about.num_values, encoding: about.encoding, open });
    if (dictionary === undefined) seen += about.num_values;
  }
  check(seen === count, "its pages do not add up to its values");
  return pages;
}

export function unsupported(what: string): WeirError {
  return new WeirError("UNSUPPORTED", `${what} cannot be read. Write the file again with other settings.`);
}

const SNAPPY_RATIO = 32;

function decompress(bytes: Buffer, size: number, codec: CompressionCodec): Buffer {
  const page = size === 0 ? bytes.subarray(0, 0) : expand(bytes, size, codec);
  check(page?.length === size, WRONG_SIZE);
  return asBuffer(page);
}

function expand(bytes: Buffer, size: number, codec: CompressionCodec): Uint8Array | undefined {
  switch (codec) {
    case "UNCOMPRESSED":
      return bytes;
    case "SNAPPY":
      checkRatio(bytes, size, SNAPPY_RATIO);
      // The decoder trusts the size that the bytes start with.
      check(readVarInt({ view: viewOf(bytes), offset: 0 }) === size, WRONG_SIZE);
      return compressors.SNAPPY?.(bytes, size);
    case "GZIP":
      return gunzipSync(bytes, { maxOutputLength: size });
    case "BROTLI":
      return brotliDecompressSync(bytes, { maxOutputLength: size });
    case "ZSTD":
      return unZstd(bytes, size);
    case "LZ4_RAW":
      return unLz4Block(bytes, size);
    case "LZ4":
      checkRatio(bytes, size, LZ4_RATIO);
      return decompressLz4(bytes, size);
    default:
      throw unsupported(`${codec ?? "this"} compression`);
  }
}
