import { closeSync, createReadStream, fstatSync, open, readSync, statSync } from "node:fs";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { allocate } from "../../columns/bytes/byte-buffer.js";
import { badOption, ioError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { ByteReader, type Pull, pullFrom } from "./byte-reader.js";

/** Where bytes come from: a path (`-` is standard input), a `file:` URL, the bytes themselves, or a stream of them. */
export type Input = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

const READ_SIZE = 1 << 18;

/** Opens an input's bytes as they are. Closing the context closes it. */
export async function openInput(input: Input, context: Context): Promise<ByteReader> {
  if (input instanceof Uint8Array) return new ByteReader(pullBytes(input));
  if (typeof input !== "string" && !(input instanceof URL))
    return new ByteReader(pullStream(input, undefined, context));
  const path = pathOf(input);
  if (path === "-") {
    const file = "stdin";
    return new ByteReader(
      fstatSync(0).isFile() ? pullFile(0, file, context) : pullStream(process.stdin, file, context),
      file,
    );
  }
  const descriptor = await promisify(open)(path, "r").catch((cause) => Promise.reject(ioError("read", path, cause)));
  const stats = fstatSync(descriptor);
  if (stats.isFile() || stats.isDirectory()) {
    context.onClose(() => closeSync(descriptor));
    return new ByteReader(pullFile(descriptor, path, context, stats.size), path, path);
  }
  // Opened as a socket, an idle named pipe ties up no thread, and so cannot keep the process from ending.
  const stream = stats.isFIFO()
    ? new (await import("node:net")).Socket({ fd: descriptor, readable: true, writable: false })
    : createReadStream(path, { fd: descriptor });
  return new ByteReader(pullStream(stream, path, context), path);
}

function pathOf(input: string | URL): string {
  return input instanceof URL ? fileURLToPath(input) : input;
}

/** The path of an input that has one. */
export function nameOf(input: Input): string | undefined {
  return typeof input === "string" || input instanceof URL ? pathOf(input) : undefined;
}

/** The size of an input that is a regular file, and can therefore be read more than once. */
export function fileSize(input: Input): number | undefined {
  const path = nameOf(input);
  try {
    const stats = path === undefined || path === "-" ? undefined : statSync(path);
    return stats?.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

export function checkExists(input: Input): void {
  const path = nameOf(input);
  if (path === undefined || path === "-") return;
  try {
    statSync(path);
  } catch (cause) {
    throw ioError("read", path, cause);
  }
}

function pullBytes(bytes: Uint8Array): Pull {
  let at = 0;
  return () => {
    at += READ_SIZE;
    return at - READ_SIZE < bytes.length ? bytes.subarray(at - READ_SIZE, at) : null;
  };
}

/** A file never keeps a reader waiting for long, and a direct read costs less than a trip through the thread pool. */
function pullFile(descriptor: number, file: string, context: Context, size?: number): Pull {
  let counted = 0;
  const readUpTo = (offset: number) => {
    if (offset > counted) context.settings.onRead?.(offset - counted);
    counted = Math.max(counted, offset);
  };
  const into = (target: Buffer) => {
    if (context.isClosed) return 0;
    try {
      const count = readSync(descriptor, target, 0, target.length, null);
      readUpTo(counted + count);
      return count;
    } catch (cause) {
      throw ioError("read", file, cause);
    }
  };
  const pull = () => {
    const bytes = allocate(READ_SIZE);
    const count = into(bytes);
    return count === 0 ? null : bytes.subarray(0, count);
  };
  const source = size === undefined ? undefined : { descriptor, size, rangeSize: context.settings.blockSize, readUpTo };
  return Object.assign(pull, { into, source });
}

function pullStream(stream: AsyncIterable<Uint8Array | string>, file: string | undefined, context: Context): Pull {
  if (typeof stream?.[Symbol.asyncIterator] !== "function") {
    throw badOption("an input must be a path, bytes or a stream of bytes.");
  }
  if (stream instanceof Readable) context.onClose(() => stream.destroy());
  async function* bytes(): AsyncGenerator<Uint8Array> {
    // A string chunk may end in the middle of a surrogate pair.
    let half = "";
    try {
      for await (const chunk of stream) {
        if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) {
          throw badOption("a parser takes bytes or strings. Use fromRows() for objects.");
        }
        const text = typeof chunk === "string" ? half + chunk : "";
        half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
        const piece = typeof chunk === "string" ? Buffer.from(half ? text.slice(0, -1) : text) : chunk;
        context.settings.onRead?.(piece.length);
        yield piece;
      }
    } catch (cause) {
      throw file === undefined ? cause : ioError("read", file, cause);
    }
  }
  const chunks = bytes();
  context.onClose(() => chunks.return(undefined).catch(() => {}));
  return pullFrom(chunks);
}
