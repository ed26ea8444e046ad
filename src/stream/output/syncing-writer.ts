import * as fs from "node:fs";
import { promisify } from "node:util";

const SYNC_SIZE = 8 << 20;

/** Writes a new file and syncs it in the background, so that little is left for the final sync. */
export class SyncingWriter {
  private unsynced = 0;
  private syncing: Promise<void> | undefined;
  private failure: unknown;

  constructor(private readonly descriptor: number) {}

  get isIdle(): boolean {
    return this.syncing === undefined;
  }

  /** A failure to sync surfaces in a later call. */
  write(bytes: Uint8Array): void {
    if (this.failure) throw this.failure;
    writeAll(this.descriptor, bytes);
    this.unsynced += bytes.length;
    if (this.unsynced >= SYNC_SIZE) this.syncing ??= this.sync();
  }

  /** Settles once nothing uses the descriptor any more. */
  async finish(): Promise<void> {
    await this.syncing;
    if (this.failure) throw this.failure;
  }

  private async sync(): Promise<void> {
    this.unsynced = 0;
    await promisify(fs.fdatasync)(this.descriptor).catch((error) => {
      this.failure = error;
    });
    this.syncing = undefined;
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += fs.writeSync(descriptor, bytes, done);
}
