import * as fs from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { tryIo, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";

/**
 * Stages files in a hidden folder, on their final file system, until all are complete. They are staged under their real
 * names, so that the file system itself shows which names collide, by case or otherwise.
 */
export class StagedFolder {
  private readonly hidden: string;
  private readonly files: string[] = [];
  private readonly attempts = new Map<string, number>();

  constructor(
    private readonly folder: string,
    context: Context,
  ) {
    let existing = resolve(folder);
    while (!fs.existsSync(existing)) existing = dirname(existing);
    this.hidden = tryIo("write", folder, () => fs.mkdtempSync(join(existing, ".weir-split-")));
    context.onClose(() => fs.rmSync(this.hidden, { recursive: true, force: true }));
  }

  /** Where to write the next file. */
  draft(isCompressed: boolean): string {
    return join(this.hidden, isCompressed ? "draft.gz" : "draft");
  }

  /** Gives a written draft the first of its names that no other file has taken. */
  keep(draft: string, nameOn: (attempt: number) => string): void {
    const wanted = nameOn(1);
    let attempt = this.attempts.get(wanted) ?? 1;
    while (fs.existsSync(this.staged(nameOn(attempt)))) attempt++;
    if (attempt > 1) this.attempts.set(wanted, attempt);
    const name = nameOn(attempt);
    tryIo("write", join(this.folder, name), () => move(draft, this.staged(name)));
    this.files.push(name);
  }

  /** Moves the files into place, after checking that every one of them can be. */
  publish(): void {
    for (const name of this.files) tryIo("write", join(this.folder, name), () => this.prepare(name));
    tryIo("write", this.folder, () => fs.mkdirSync(this.folder, { recursive: true }));
    for (const name of this.files) {
      const target = join(this.folder, name);
      tryIo("write", target, () => move(this.staged(name), target));
    }
  }

  /** A link that a key happens to name could lead anywhere, so none is followed. */
  private prepare(name: string): void {
    const parts = name.split(sep);
    for (let depth = 1; depth <= parts.length; depth++) {
      const path = join(this.folder, ...parts.slice(0, depth));
      const existing = fs.lstatSync(path, { throwIfNoEntry: false });
      if (existing === undefined) return;
      const isLast = depth === parts.length;
      if (isLast ? !existing.isFile() : !existing.isDirectory()) {
        const reason = `cannot write: it is not a plain ${isLast ? "file" : "folder"}. Move it, or split into another folder.`;
        throw new WeirError("IO", reason, { file: path });
      }
      fs.accessSync(path, fs.constants.W_OK);
      if (isLast) fs.chmodSync(this.staged(name), existing.mode & 0o7777);
    }
  }

  private staged(name: string): string {
    return join(this.hidden, "files", name);
  }
}

function move(from: string, to: string): void {
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
}
