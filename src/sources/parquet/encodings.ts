import type { Encoding } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { allocate, asBuffer, copyBytes, viewOf } from "../../columns/bytes/byte-buffer.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { check, span } from "../../formats/faults.js";
import { unpackBits } from "../../formats/values/buffers.js";
import { unsupported } from "./pages.js";
import type { ValueType } from "./value-type.js";

/**
 * Undoes the encoding of `count` values, none of them missing. Returns them end to end if they have a fixed width, a
 * bool taking a byte, and else as spans.
 */
export function decodeValues(
  encoding: Encoding,
  bytes: Buffer,
  count: number,
  { kind, width }: ValueType,
): Buffer | StringVector {
  if (count === 0) return bytes.subarray(0, 0);
  if (encoding === "PLAIN" || encoding === "PLAIN_DICTIONARY") {
    if (kind === "bool") return asBuffer(unpackBits(bytes, 0, count));
    return width > 0 ? span(bytes, 0, count * width) : lengthPrefixed(bytes, count);
  }
  const reader = { view: viewOf(bytes), offset: 0 };
  const isNumber = width === 4 || width === 8;
  if (encoding === "RLE" && kind === "bool") return Buffer.from(readRuns(bytes.subarray(4), 1, new Int32Array(count)));
  if (encoding === "BYTE_STREAM_SPLIT" && width > 0) return interleaved(span(bytes, 0, count * width), count, width);
  if (encoding === "DELTA_BINARY_PACKED" && isNumber) {
    return Buffer.from(readDeltas(reader, width === 4 ? new Int32Array(count) : new BigInt64Array(count)).buffer);
  }
  if (encoding === "ALP" && isNumber) {
    const floats = alpDecode(reader, count, width === 4 ? "FLOAT" : "DOUBLE");
    if (ArrayBuffer.isView(floats)) return Buffer.from(floats.buffer);
  }
  if (encoding !== "DELTA_BYTE_ARRAY" && encoding !== "DELTA_LENGTH_BYTE_ARRAY")
    throw unsupported(`the ${encoding} encoding`);
  const prefixes = new Int32Array(count);
  if (encoding === "DELTA_BYTE_ARRAY") readDeltas(reader, prefixes);
  const suffixes = readDeltas(reader, new Int32Array(count));
  const strings = withPrefixes(prefixes, suffixes, bytes.subarray(reader.offset));
  return width > 0 ? span(strings.bytes, 0, count * width) : strings;
}

/** Decodes the RLE/bit-packing hybrid of levels and dictionary indexes into `out`. */
export function readRuns(bytes: Buffer, bits: number, out: Int32Array): Int32Array {
  check(bits < 32, "an index is too wide");
  const reader = { view: viewOf(bytes), offset: 0 };
  for (let seen = 0; seen < out.length && bits > 0; ) {
    const header = readVarInt(reader);
    const isPacked = (header & 1) === 1;
    const count = Math.min(isPacked ? (header >>> 1) * 8 : header >>> 1, out.length - seen);
    const size = Math.ceil((isPacked ? count * bits : bits) / 8);
    if (reader.offset + size > bytes.length) throw new RangeError();
    if (isPacked) unpack(bytes, reader.offset, bits, out, seen, count);
    else out.fill(bytes.readUIntLE(reader.offset, size), seen, seen + count);
    reader.offset += size;
    seen += count;
  }
  return out;
}

/** `left` bits of the byte before `at` are still unread, and they are its highest. */
function unpack(bytes: Buffer, start: number, bits: number, out: Int32Array, first: number, count: number): void {
  const mask = -1 >>> (32 - bits);
  let at = start;
  let left = 0;
  for (let i = first; i < first + count; i++) {
    let value = left === 0 ? 0 : bytes[at - 1] >> (8 - left);
    for (; left < bits; left += 8) value |= bytes[at++] << left;
    left -= bits;
    out[i] = value & mask;
  }
}

function lengthPrefixed(bytes: Buffer, count: number): StringVector {
  const view = viewOf(bytes);
  if (count * 4 > bytes.length) throw new RangeError();
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  for (let i = 0, at = 0; i < count; i++) {
    starts[i] = at + 4;
    at += 4 + view.getUint32(at, true);
    if (at > bytes.length) throw new RangeError();
    ends[i] = at;
  }
  return new StringVector(bytes, starts, ends);
}

/** Undoes BYTE_STREAM_SPLIT: the first bytes of all values come first, then all the second ones. */
function interleaved(planes: Buffer, count: number, width: number): Buffer {
  const bytes = allocate(planes.length);
  for (let plane = 0, from = 0; plane < width; plane++) {
    for (let i = 0; i < count; i++) bytes[i * width + plane] = planes[from++];
  }
  return bytes;
}

function readDeltas<Out extends Int32Array | BigInt64Array>(reader: { view: DataView; offset: number }, out: Out): Out {
  // hyparquet allocates and loops by these sizes without checking them.
  const ahead = { ...reader };
  const [blockSize, parts, count] = [readVarInt(ahead), readVarInt(ahead), readVarInt(ahead)];
  check(parts > 0 && parts <= 1 << 16 && blockSize >= parts && count >= out.length, "a run of deltas is malformed");
  deltaBinaryUnpack(reader, out.length, out);
  return out;
}

/** Each value is a prefix of the one before it, and then its own bytes. */
function withPrefixes(prefixes: Int32Array, suffixes: Int32Array, source: Buffer): StringVector {
  const offsets = new Int32Array(prefixes.length + 1);
  let total = 0;
  for (let i = 0, before = 0, used = 0; i < prefixes.length; i++) {
    used += suffixes[i];
    if (prefixes[i] < 0 || prefixes[i] > before || suffixes[i] < 0 || used > source.length) throw new RangeError();
    before = prefixes[i] + suffixes[i];
    total += before;
    offsets[i + 1] = total;
  }
  const bytes = allocate(total);
  for (let i = 0, from = 0; i < prefixes.length; from += suffixes[i++]) {
    const previous = offsets[Math.max(i - 1, 0)];
    const at = copyBytes(bytes, previous, previous + prefixes[i], bytes, offsets[i]);
    copyBytes(source, from, from + suffixes[i], bytes, at);
  }
  return StringVector.fromOffsets(bytes, offsets);
}
