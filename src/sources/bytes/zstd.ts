import { Decompress } from "fzstd";
import { asError, WeirError } from "../../errors/weir-error.js";
import { Xxh64 } from "../../formats/codecs/xxh64.js";
import { corrupt, cutOff } from "../../formats/damage.js";
import type { ByteReader } from "./byte-reader.js";

/**
 * Decompresses zstd frames. fzstd decodes all its input at once, allocates whatever window a header asks for, and skips
 * checksums. So frames are walked here, and fzstd gets one block at a time, of at most 128 KB of output.
 */
export async function* unzstd(reader: ByteReader): AsyncGenerator<Uint8Array> {
  while ((await reader.peek(1)).length > 0) {
    const magic = await take(reader, 4);
    if (magic.readUInt32LE() === FRAME) yield* frame(reader, magic);
    else if (magic.readUInt32LE() >>> 4 === SKIPPABLE) {
      let left = (await take(reader, 4)).readUInt32LE();
      while (left > 0) left -= (await take(reader, Math.min(left, MAX_BLOCK))).length;
    } else throw corrupt("zstd", "more data follows its end", reader.file);
  }
}

const FRAME = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
const MAX_BLOCK = 1 << 17;
/** The zstd command has the same default. */
const MAX_WINDOW = 1 << 27;
const RUN_BLOCK = 1;

async function* frame(reader: ByteReader, magic: Buffer): AsyncGenerator<Uint8Array> {
  const { header, hasChecksum } = await frameHeader(reader);
  const decoded: Uint8Array[] = [];
  const decoder = new Decompress((bytes) => decoded.push(bytes));
  const hash = hasChecksum ? new Xxh64() : undefined;
  let before = [magic, header];
  for (let isLast = false; !isLast; before = []) {
    const start = await take(reader, 3);
    const bits = start.readUIntLE(0, 3);
    isLast = (bits & 1) === 1;
    if (bits >> 3 > MAX_BLOCK) throw corrupt("zstd", "a block is too long", reader.file);
    const block = await take(reader, ((bits >> 1) & 3) === RUN_BLOCK ? 1 : bits >> 3);
    const checksum = await take(reader, isLast && hasChecksum ? 4 : 0);
    try {
      decoder.push(Buffer.concat([...before, start, block, checksum]), isLast);
    } catch (cause) {
      throw corrupt("zstd", asError(cause).message, reader.file);
    }
    for (const bytes of decoded) hash?.update(bytes);
    if (isLast && hash && hash.low32() !== checksum.readUInt32LE()) {
      throw corrupt("zstd", "incorrect data check", reader.file);
    }
    yield* decoded.splice(0);
  }
}

async function frameHeader(reader: ByteReader): Promise<{ header: Buffer; hasChecksum: boolean }> {
  const { file } = reader;
  const [flags] = await take(reader, 1);
  if ((flags & 3) !== 0) {
    throw new WeirError("UNSUPPORTED", "this zstd data needs a dictionary. Pipe it through zstd -dc -D.", { file });
  }
  const isOneSegment = (flags & 32) !== 0;
  const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const rest = await take(reader, (isOneSegment ? 0 : 1) + sizeBytes);
  const window = isOneSegment
    ? rest.reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (rest[0] >> 3)) * (1 + (rest[0] & 7) / 8);
  if (window > MAX_WINDOW) {
    const reason = "this zstd data needs a window of more than 128 MB. Pipe it through zstd -dc --long=31.";
    throw new WeirError("LIMIT", reason, { file });
  }
  return { header: Buffer.of(flags, ...rest), hasChecksum: (flags & 4) !== 0 };
}

async function take(reader: ByteReader, size: number): Promise<Buffer> {
  const bytes = await reader.peek(size);
  if (bytes.length < size) throw cutOff("zstd", reader.file);
  reader.skip(size);
  return bytes;
}
