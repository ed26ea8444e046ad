import { realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { advise } from "../../errors/advice.js";
import { tryIo, WeirError } from "../../errors/weir-error.js";

/** The folders that a worker may touch. */
export class Roots {
  private readonly given: readonly string[];
  private readonly real: readonly string[];

  constructor(folders: readonly string[]) {
    this.given = folders.map((folder) => resolve(folder));
    this.real = folders.map((folder) => tryIo("use this root", folder, () => realpathSync(folder)));
  }

  /** Where a path really leads, provided that is a plain file or folder under a root. */
  admit(path: string): string {
    // Check the unresolved path first, so that a task cannot learn what exists outside the roots.
    const mayLook = isUnder([...this.given, ...this.real], resolve(path));
    const real = mayLook ? tryIo("read it on a worker", path, () => realpathSync(path)) : path;
    const stats = isUnder(this.real, real) ? statSync(real) : undefined;
    if (stats?.isFile() || stats?.isDirectory()) return real;
    const reason = `a worker may not touch this path. Start each worker with a ${advise("roots")} that holds it.`;
    throw new WeirError("WORKER", reason, { file: path });
  }
}

function isUnder(roots: readonly string[], path: string): boolean {
  return roots.map((root) => relative(root, path)).some((way) => way.split(sep)[0] !== ".." && !isAbsolute(way));
}
