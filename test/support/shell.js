import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

const root = resolve(import.meta.dirname, "../..");

/** The built command. */
export const WEIR = join(root, "dist/weir.cjs");

/** A folder with a copy of fixtures/, in which `weir` is on the PATH and "weir-streams" can be imported. */
export class Sandbox {
  #home = mkdtempSync(join(tmpdir(), "weir-test-"));
  folder = join(this.#home, "project", "work");
  env = {
    ...process.env,
    PATH: [join(this.#home, "bin"), dirname(process.execPath), process.env.PATH].join(delimiter),
    NO_COLOR: "",
    FORCE_COLOR: undefined,
    TERM: "xterm",
  };

  constructor(files = {}) {
    const [bin, modules] = [join(this.#home, "bin"), join(this.#home, "project", "node_modules")];
    for (const folder of [bin, modules]) mkdirSync(folder, { recursive: true });
    symlinkSync(WEIR, join(bin, "weir"));
    symlinkSync(root, join(modules, "weir-streams"));
    symlinkSync(join(root, "node_modules"), join(this.#home, "node_modules"));
    cpSync(join(root, "fixtures"), join(this.folder, "fixtures"), { recursive: true });
    for (const [name, content] of Object.entries(files)) writeFileSync(join(this.folder, name), content);
  }

  /** Runs a program, and gives its `status`, `stdout` and `stderr`. */
  run(program, args, input = "") {
    const options = { cwd: this.folder, env: this.env, input, encoding: "utf8", timeout: 100_000, maxBuffer: 2 ** 28 };
    const { status, stdout, stderr } = spawnSync(program, args, options);
    return { status, stdout, stderr };
  }

  bash(script, input) {
    return this.run("bash", ["-c", script], input);
  }

  remove() {
    rmSync(this.#home, { recursive: true, force: true });
  }
}

/** A sandbox with the given files, which is removed when the current test ends. */
export function sandbox(files) {
  const made = new Sandbox(files);
  onTestFinished(() => made.remove());
  return made;
}
