import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

const root = resolve(import.meta.dirname, "../..");
const corpora = resolve(root, process.env.WEIR_CORPORA ?? "../shared/corpora");

/** Whether the outside test data is at hand. Use it as `describe.skipIf(!hasCorpora)`. */
export const hasCorpora = existsSync(corpora);

export const corpus = (...parts) => join(corpora, ...parts);

export const fixture = (...parts) => join(root, "fixtures", ...parts);

/** A folder that is removed when the current test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), "weir-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
