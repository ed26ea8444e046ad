import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { allocate } from "../../columns/bytes/byte-buffer.js";
import { ioError, systemCode, tryIo } from "../../errors/weir-error.js";
import type { Context } from "../context/context.js";
import type { Output } from "../operator.js";
import { SyncingWriter, writeAll } from "./syncing-writer.js";

/**
 * Opens a file so that it never looks whole when it is not. Bytes go to a hidden file beside the target, which is synced
 * and renamed over it at the end; so the target may also be the input. Devices and pipes are written directly.
 */
export async function openFile(path: string, append: boolean, context: Context): Promise<Output> {
  const existing = statsOf(path);
  if (!isDirect(path, existing))
    return tryIo("write", path, () => new StagedFile(path, existing, append, context).synced());
  const fail = (cause: unknown) => Promise.reject(ioError("write", path, cause));
  const handle = await (await import("node:fs/promises")).open(path, "a").catch(fail);
  context.onClose(() => handle.close().catch(() => {}));
  return { write: (bytes) => handle.writeFile(bytes).catch(fail), commit: () => handle.close().catch(fail) };
}

/** The synchronous `openFile`. A write to a device or a pipe blocks the thread. */
export function openBlockingFile(path: string, context: Context): Output {
  const existing = statsOf(path);
  if (!isDirect(path, existing)) return tryIo("write", path, () => new StagedFile(path, existing, false, context));
  const descriptor = tryIo("write", path, () => fs.openSync(path, "a"));
  context.onClose(() => fs.closeSync(descriptor));
  return { write: (bytes) => tryIo("write", path, () => writeAll(descriptor, bytes)), commit() {} };
}

function statsOf(path: string): fs.Stats | undefined {
  return tryIo("write", path, () => fs.statSync(path, { throwIfNoEntry: false }));
}

function isDirect(path: string, existing: fs.Stats | undefined): boolean {
  return existing !== undefined && (!existing.isFile() || DESCRIPTOR_PATH.test(path));
}

/** Paths of open descriptors. Their owner expects the bytes in that very file, so it must not be replaced. */
const DESCRIPTOR_PATH = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

class StagedFile implements Output {
  private readonly target: string;
  private readonly staged: string;
  private readonly descriptor: number;
  private readonly writer: SyncingWriter;
  private isRenamed = false;

  constructor(
    private readonly path: string,
    private readonly existing: fs.Stats | undefined,
    private readonly append: boolean,
    private readonly context: Context,
  ) {
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    this.target = followLinks(path);
    const name = `.${basename(this.target).slice(0, 40)}.${Math.random().toString(36).slice(2)}.tmp`;
    this.staged = join(dirname(this.target), name);
    this.descriptor = fs.openSync(this.staged, "wx+", existing ? 0o600 : 0o666);
    this.writer = new SyncingWriter(this.descriptor);
    context.onClose(() => {
      const close = () => fs.closeSync(this.descriptor);
      if (this.writer.isIdle) close();
      else this.writer.finish().then(close, close);
      if (!this.isRenamed) fs.rmSync(this.staged, { force: true });
    });
  }

  /** An asynchronous view of this file, which syncs in the background. */
  synced(): Output {
    const fail = (cause: unknown) => Promise.reject(ioError("write", this.path, cause));
    return {
      isStaged: true,
      borrows: true,
      write: (bytes) => tryIo("write", this.path, () => this.writer.write(bytes)),
      commit: async () => {
        await this.writer.finish().catch(fail);
        if (!this.context.isClosed) this.commit();
      },
    };
  }

  write(bytes: Uint8Array): void {
    tryIo("write", this.path, () => writeAll(this.descriptor, bytes));
  }

  commit(): void {
    tryIo("write", this.path, () => (this.append && this.existing ? this.appendToTarget() : this.replaceTarget()));
  }

  private replaceTarget(): void {
    if (this.existing) keepOwnerAndMode(this.descriptor, this.existing);
    fs.fsyncSync(this.descriptor);
    fs.renameSync(this.staged, this.target);
    this.isRenamed = true;
  }

  /** The target is touched only after the job has succeeded, and is truncated to its old size if appending fails. */
  private appendToTarget(): void {
    const target = fs.openSync(this.target, "a");
    const { size } = fs.fstatSync(target);
    try {
      const buffer = allocate(1 << 20);
      for (let position = 0, count = 1; count > 0; position += count) {
        count = fs.readSync(this.descriptor, buffer, 0, buffer.length, position);
        writeAll(target, buffer.subarray(0, count));
      }
      fs.fsyncSync(target);
    } catch (error) {
      fs.ftruncateSync(target, size);
      throw error;
    } finally {
      fs.closeSync(target);
    }
  }
}

/** The file that a path leads to, which need not exist yet. Renaming over a link itself would break it. */
function followLinks(path: string): string {
  let target = path;
  while (fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) {
    target = resolve(fs.realpathSync(dirname(target)), fs.readlinkSync(target));
  }
  return target;
}

function keepOwnerAndMode(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch (error) {
    // Only a privileged process may change a file's owner.
    if (systemCode(error) !== "EPERM" && systemCode(error) !== "EINVAL") throw error;
  }
  fs.fchmodSync(descriptor, mode & 0o7777);
}
