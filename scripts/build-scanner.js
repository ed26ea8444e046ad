import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

const SOURCE = "assembly/scanner.ts";
// The memory starts large enough for ordinary blocks: growing it detaches a buffer, which slows all typed arrays in V8.
const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--initialMemory", "64"];

/** Compiles the SIMD scanner. The compiler takes seconds to start, so its output is kept until the source changes. */
export async function buildScanner(target) {
  const hash = createHash("sha256")
    .update(readFileSync(SOURCE))
    .update(readFileSync(import.meta.filename));
  const cached = `.build/scanner-${hash.digest("hex").slice(0, 16)}.wasm`;
  if (!existsSync(cached)) {
    mkdirSync(".build", { recursive: true });
    writeFileSync(cached, await compile());
  }
  copyFileSync(cached, target);
}

async function compile() {
  const { default: asc } = await import("assemblyscript/asc");
  let code;
  const writeFile = (_name, contents) => {
    code = contents;
  };
  const { error, stderr } = await asc.main([SOURCE, "--outFile", "scanner.wasm", ...FLAGS], { writeFile });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return code;
}
