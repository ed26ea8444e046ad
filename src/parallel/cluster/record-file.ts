import { randomUUID } from "node:crypto";
import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { Batch } from "../../columns/batch/batch.js";
import { type PackedBatch, pack, unpack } from "../../columns/batch/pack.js";
import { allocate } from "../../columns/bytes/byte-buffer.js";
import { tryIo, WeirError } from "../../errors/weir-error.js";
import type { Extent } from "../../stream/context/scratch-file.js";
import { writeAll } from "../../stream/output/syncing-writer.js";

/** Records are filed under tags, such as the number of a bucket. The file ends in its index, and the index's size. */
type Tag = string | number;
type Index = Map<Tag, Extent[]>;

export class RecordWriter {
  private readonly index: Index = new Map();
  private position = 0;

  constructor(
    private readonly descriptor: number,
    private readonly path: string,
  ) {}

  add(tag: Tag, record: unknown): void {
    const extents = this.index.get(tag) ?? [];
    this.index.set(tag, extents);
    extents.push(this.write(serialize(record)));
  }

  addBatch(tag: Tag, batch: Batch): void {
    this.add(tag, pack(batch));
  }

  finish(): void {
    const size = Buffer.alloc(4);
    size.writeUInt32LE(this.write(serialize(this.index)).size);
    this.write(size);
  }

  private write(bytes: Buffer): Extent {
    tryIo("write", this.path, () => writeAll(this.descriptor, bytes));
    this.position += bytes.length;
    return { position: this.position - bytes.length, size: bytes.length };
  }
}

/** Writes a file that appears whole or not at all. Two workers that run the same task may both do so. */
export async function writeRecords(path: string, fill: (file: RecordWriter) => void | Promise<void>): Promise<void> {
  const staged = `${path}.${randomUUID()}.tmp`;
  const descriptor = tryIo("write", path, () => openSync(staged, "wx", 0o600));
  try {
    const file = new RecordWriter(descriptor, path);
    await fill(file);
    file.finish();
    tryIo("write", path, () => {
      fsyncSync(descriptor);
      renameSync(staged, path);
    });
  } finally {
    closeSync(descriptor);
    rmSync(staged, { force: true });
  }
}

/** Reads what `writeRecords` wrote. It holds the file open only while it reads one record. */
export class RecordFile {
  private readonly index: Index;

  constructor(private readonly path: string) {
    const size = readBytes(path, -4, 4).readUInt32LE();
    this.index = deserialize(readBytes(path, -4 - size, size));
  }

  /** In the order in which they were first used. */
  get tags(): Tag[] {
    return [...this.index.keys()];
  }

  *records<Item>(tag: Tag): Generator<Item> {
    for (const { position, size } of this.index.get(tag) ?? []) yield deserialize(readBytes(this.path, position, size));
  }

  only<Item>(tag: Tag): Item {
    for (const record of this.records<Item>(tag)) return record;
    throw new WeirError("WORKER", "this file of the job is incomplete. Run the job again.", { file: this.path });
  }

  *batches(tag: Tag): Generator<Batch> {
    for (const packed of this.records<PackedBatch>(tag)) yield unpack(packed);
  }
}

/** Some bytes of a file. A negative position counts from its end. */
export function readBytes(path: string, position: number, size: number): Buffer {
  return tryIo("read", path, () => {
    const descriptor = openSync(path, "r");
    try {
      const fileSize = fstatSync(descriptor).size;
      const start = position < 0 ? fileSize + position : position;
      if (start < 0 || start + size > fileSize) throw new Error("the file was cut short");
      const bytes = allocate(size);
      for (let done = 0, count = 1; done < size; done += count) {
        count = readSync(descriptor, bytes, done, size - done, start + done);
        if (count === 0) throw new Error("the file was cut short");
      }
      return bytes;
    } finally {
      closeSync(descriptor);
    }
  });
}
