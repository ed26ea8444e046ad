import * as fs from "node:fs";
import { promisify } from "node:util";

/** The first bytes are written at once, since a short job would only wait for the thread pool. */
const DIRECT_SIZE = 4 << 20;
/** The writer waits while more bytes than this are on their way. */
const MOST_PENDING = 2 << 20;
const SYNC_SIZE = 16 << 20;

/**
 * Writes a new file beside the job, on the thread pool, and has the disk catch up now and then, so that little is left
 * for the last sync. Bytes must not change once they were given. A failure surfaces in a later call.
 */
export class WriteBehind {
  private size = 0;
  private pending = 0;
  private synced = 0;
  private isSyncing = false;
  private readonly running = new Set<Promise<void>>();
  private failure: unknown;

  constructor(private readonly descriptor: number) {}

  get isIdle(): boolean {
    return this.running.size === 0;
  }

  async write(bytes: Uint8Array): Promise<void> {
    const position = this.size;
    this.size += bytes.length;
    if (this.size <= DIRECT_SIZE) return writeAll(this.descriptor, bytes);
    this.start(this.writeAt(bytes, position));
    if (!this.isSyncing && this.size - this.synced >= SYNC_SIZE) this.start(this.sync());
    while (this.pending > MOST_PENDING) await Promise.race(this.running);
    if (this.failure) throw this.failure;
  }

  /** Settles once nothing uses the descriptor any more. */
  async finish(): Promise<void> {
    await Promise.all(this.running);
    if (this.failure) throw this.failure;
  }

  private start(work: Promise<void>): void {
    const settled = work
      .catch((error) => {
        this.failure ??= error;
      })
      .finally(() => this.running.delete(settled));
    this.running.add(settled);
  }

  private async writeAt(bytes: Uint8Array, position: number): Promise<void> {
    this.pending += bytes.length;
    try {
      for (let done = 0; done < bytes.length; ) {
        done += await new Promise<number>((resolve, reject) =>
          fs.write(this.descriptor, bytes, done, bytes.length - done, position + done, (error, count) =>
            error ? reject(error) : resolve(count),
          ),
        );
      }
    } finally {
      this.pending -= bytes.length;
    }
  }

  private async sync(): Promise<void> {
    [this.isSyncing, this.synced] = [true, this.size];
    await promisify(fs.fdatasync)(this.descriptor);
    this.isSyncing = false;
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += fs.writeSync(descriptor, bytes, done);
}
