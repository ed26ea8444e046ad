import { asError, systemCode, WeirError } from "../../errors/weir-error.js";
import { corrupt, cutOff } from "../../formats/damage.js";
import type { Context } from "../../stream/context/context.js";
import type { ByteReader } from "./byte-reader.js";

/** Decompresses gzip or zstd input, detected by its magic bytes. Any other input is returned as it is. */
export async function decompressed(reader: ByteReader, context: Context): Promise<ByteReader> {
  const { file } = reader;
  const head = (await reader.peek(MAGIC_SIZE, (bytes) => bytes.includes("\n"))).toString("hex");
  if (GZIP.test(head)) return reader.through((chunks) => gunzip(chunks, file, context));
  if (ZSTD.test(head)) {
    const { unzstd } = await import("./zstd.js");
    return reader.through(() => unzstd(reader));
  }
  const foreign = FOREIGN.find(({ magic }) => magic.test(head));
  if (foreign) throw new WeirError("UNSUPPORTED", `this is ${foreign.kind}. ${foreign.advice}`, { file });
  if (/\.(gz|zst)$/i.test(file ?? "") && ["1f8b", "28b52ffd"].some((magic) => magic.startsWith(head))) {
    throw cutOff("compressed", file);
  }
  return reader;
}

const MAGIC_SIZE = 8;
const GZIP = /^1f8b/;
/** A frame of data, or a skippable one, with which parallel compressors start. */
const ZSTD = /^(28b52ffd|5.2a4d18)/;
const FOREIGN = [
  { magic: /^425a683.31415926/, kind: "a bzip2 file", advice: "Pipe it through bzip2 -dc." },
  { magic: /^fd377a585a00/, kind: "an xz file", advice: "Pipe it through xz -dc." },
  { magic: /^04224d18/, kind: "an LZ4 file", advice: "Pipe it through lz4 -dc." },
  { magic: /^504b0304/, kind: "a zip archive or a spreadsheet", advice: "Unzip it, or save the sheet as CSV." },
  { magic: /^d0cf11e0a1b11ae1/, kind: "an Excel or other Office file", advice: "Save the sheet as CSV." },
];

/** zlib works on another thread, a piece ahead of the reader. */
async function* gunzip(
  chunks: AsyncIterable<Buffer>,
  file: string | undefined,
  context: Context,
): AsyncGenerator<Buffer> {
  const inflater = (await import("node:zlib")).createGunzip({ chunkSize: 1 << 18 });
  context.onClose(() => inflater.destroy());
  const { pipeline } = await import("node:stream/promises");
  let size = 0;
  let sizeBeforePadding = 0;
  async function* measured(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) sizeBeforePadding = size + last + 1;
      size += chunk.length;
      yield chunk;
    }
  }
  const fed = pipeline(measured(), inflater);
  // A failure to feed the inflater destroys it, and so surfaces below.
  fed.catch(() => {});
  try {
    yield* inflater.iterator({ destroyOnReturn: false });
    await fed;
  } catch (cause) {
    if (systemCode(cause) === "Z_BUF_ERROR") throw cutOff("gzip", file);
    throw systemCode(cause)?.startsWith("Z_") ? corrupt("gzip", asError(cause).message, file) : cause;
  }
  // zlib takes a zero byte after a member for padding, and drops whatever follows it.
  if (sizeBeforePadding > inflater.bytesWritten) throw corrupt("gzip", "more data follows its end", file);
}
