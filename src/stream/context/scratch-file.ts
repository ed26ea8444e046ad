import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Batch } from "../../columns/batch/batch.js";
import { allocate } from "../../columns/bytes/byte-buffer.js";
import { advise } from "../../errors/advice.js";
import { ioError, WeirError } from "../../errors/weir-error.js";
import { decodeBatch, encodeBatch } from "./batch-bytes.js";

/** Where a spilled batch lies. */
export interface Extent {
  readonly position: number;
  readonly size: number;
}

/**
 * Spilled batches, appended to one private file. The file is unlinked as soon as it is open, so the system frees it
 * however the process ends, with no signal handler.
 */
export class ScratchFile {
  private descriptor: number | undefined;
  private closed = false;
  private end = 0;

  constructor(private readonly folder: string) {}

  write(batch: Batch): Extent {
    return this.writeBytes(encodeBatch(batch));
  }

  read(extent: Extent): Batch {
    return decodeBatch(this.readBytes(extent));
  }

  writeBytes(bytes: Buffer): Extent {
    const extent = { position: this.end, size: bytes.length };
    this.transfer("write scratch data", writeSync, bytes, extent);
    this.end += bytes.length;
    return extent;
  }

  readBytes(extent: Extent): Buffer {
    const bytes = allocate(extent.size);
    this.transfer("read scratch data", readSync, bytes, extent);
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.closed = true;
  }

  private transfer(action: string, call: Transfer, bytes: Buffer, { position, size }: Extent): void {
    try {
      this.descriptor ??= this.open();
      for (let done = 0; done < size; ) {
        const count = call(this.descriptor, bytes, done, size - done, position + done);
        if (count === 0) throw new Error("the file was cut short");
        done += count;
      }
    } catch (cause) {
      const { reason } = ioError(action, this.folder, cause);
      throw new WeirError("IO", `${reason} ${advise("scratch")} sets the folder.`, { file: this.folder, cause });
    }
  }

  private open(): number {
    if (this.closed) throw new Error("the job has ended");
    const path = join(this.folder, `weir-${process.pid}-${Math.random().toString(36).slice(2)}.spill`);
    const descriptor = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    return descriptor;
  }
}

type Transfer = (descriptor: number, bytes: Buffer, offset: number, length: number, position: number) => number;
