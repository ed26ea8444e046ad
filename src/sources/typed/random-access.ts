import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { allocate } from "../../columns/bytes/byte-buffer.js";
import { tryIo } from "../../errors/weir-error.js";
import { check, checkPieceSize, span } from "../../formats/faults.js";
import type { Context } from "../../stream/context/context.js";
import type { ByteReader } from "../bytes/byte-reader.js";

/** The bytes of a file whose table of contents stands at its end. */
export interface RandomAccess {
  readonly size: number;
  /** Call it inside `decoding`: a read outside the file means that the file is corrupt. */
  read(position: number, size: number): Buffer;
}

/** Opens a regular file in place. Any other input is first buffered whole: in memory, or in scratch past a limit. */
export async function randomAccess(reader: ByteReader, context: Context): Promise<RandomAccess> {
  if (reader.path !== undefined) return inFile(reader.path, context);
  const lease = context.lease();
  const chunks: Buffer[] = [];
  let size = 0;
  let start: number | undefined;
  for await (const chunk of reader.chunks()) {
    // A stream may reuse its buffer.
    chunks.push(Buffer.from(chunk));
    size += chunk.length;
    if (start === undefined && size <= MOST_HELD && lease.hold(size)) continue;
    for (const held of chunks.splice(0)) {
      const { position } = context.scratch.writeBytes(held);
      start ??= position;
    }
    lease.hold(0);
  }
  if (start === undefined) return inMemory(Buffer.concat(chunks));
  const first = start;
  return bounded(size, (position, count) => context.scratch.readBytes({ position: first + position, size: count }));
}

/** Reads return copies, as columns are decoded later, and the caller's bytes may have changed by then. */
export function inMemory(bytes: Buffer): RandomAccess {
  return bounded(bytes.length, (position, size) => Buffer.from(span(bytes, position, size)));
}

const MOST_HELD = 1 << 24;

function bounded(size: number, read: RandomAccess["read"]): RandomAccess {
  return {
    size,
    read(position, count) {
      check(position >= 0 && count >= 0 && position + count <= size, "an offset lies outside the file");
      checkPieceSize(count);
      return read(position, count);
    },
  };
}

function inFile(path: string, context: Context): RandomAccess {
  const descriptor = tryIo("read", path, () => openSync(path, "r"));
  context.onClose(() => closeSync(descriptor));
  return bounded(fstatSync(descriptor).size, (position, size) => {
    check(!context.isClosed, "the job has ended");
    const bytes = allocate(size);
    for (let done = 0; done < size; ) {
      const count = tryIo("read", path, () => readSync(descriptor, bytes, done, size - done, position + done));
      check(count > 0, "the file shrank while it was read");
      done += count;
    }
    context.settings.onRead?.(size);
    return bytes;
  });
}
