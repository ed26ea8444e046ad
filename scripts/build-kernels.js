// Compiles src/kernels/assembly twice: to WebAssembly with SIMD, and without it to JavaScript, for where that cannot run.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const SOURCE = "src/kernels/assembly";
const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--noExportMemory", "--use", "abort="];
const SHARED = ["--enable", "simd,threads", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"];
const SCALAR = ["--disable", "nontrapping-f2i"];

/** The compiler takes seconds, so its output is kept in .build until a source changes. */
export async function buildKernels(scalarTarget) {
  const hash = createHash("sha256").update(`${readFileSync(import.meta.filename)}${process.env.WEIR_KEEP_NAMES}`);
  const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith(".ts"));
  for (const file of files.sort()) hash.update(readFileSync(`${SOURCE}/${file}`));
  const stamp = `// ${hash.digest("hex")}\n`;
  if (!existsSync(".build/kernels.js") || !readFileSync(".build/kernels.js", "utf8").startsWith(stamp)) {
    mkdirSync(".build", { recursive: true });
    writeFileSync(".build/scalar-kernels.cjs", asJavaScript(await compile(SCALAR)));
    const code = Buffer.from(withConstantPool(inlined(await compile(SHARED))).emitBinary());
    writeFileSync(".build/kernels.js", `${stamp}export const WASM_BASE64 = "${code.toString("base64")}";\n`);
  }
  copyFileSync(".build/scalar-kernels.cjs", scalarTarget);
}

let binaryen;

async function compile(flags) {
  const { default: asc } = await import("assemblyscript/asc");
  binaryen = (await import("assemblyscript/binaryen")).default;
  let code;
  const writeFile = (_name, contents) => {
    code = contents;
  };
  const args = [`${SOURCE}/index.ts`, "--outFile", "kernels.wasm", "--debug", ...FLAGS, ...flags];
  const { error, stderr } = await asc.main(args, { writeFile });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  const module = binaryen.readBinary(code);
  const {
    Atomics: Threads,
    BulkMemory,
    BulkMemoryOpt,
    MutableGlobals,
    NontrappingFPToInt,
    SignExt,
    SIMD128,
  } = binaryen.Features;
  const common = BulkMemory | BulkMemoryOpt | MutableGlobals | SignExt;
  module.setFeatures(flags === SHARED ? common | Threads | NontrappingFPToInt | SIMD128 : common);
  return module;
}

/** V8 does not inline WebAssembly, so this is what lets kernels be written as small functions at no cost. */
function inlined(module) {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setFlexibleInlineMaxSize(400);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  binaryen.setDebugInfo(process.env.WEIR_KEEP_NAMES !== undefined);
  for (let round = 0; round < 3; round++) module.optimize();
  return module;
}

/** Past the static data of the kernels, in the page that holds it. */
const POOL_ADDRESS = 1 << 15;

/** V8 builds a vector constant anew at each use, in three or four instructions. Loading it from memory takes one. */
function withConstantPool(module) {
  const pool = [];
  const text = module.emitText().replaceAll(/\(v128\.const i32x4 ([^)]*)\)/g, (constant, lanes) => {
    if (/^(0x00000000 ?)+$|^(0xffffffff ?)+$/.test(lanes)) return constant;
    if (!pool.includes(lanes)) pool.push(lanes);
    return `(v128.load (i32.const ${POOL_ADDRESS + pool.indexOf(lanes) * 16}))`;
  });
  const bytes = Buffer.from(Uint32Array.from(pool.join(" ").split(" "), Number).buffer);
  const data = `(data (i32.const ${POOL_ADDRESS}) "${bytes.toString("hex").replaceAll(/../g, "\\$&")}")`;
  const pooled = binaryen.parseText(text.replace(/\)\s*$/, `${data})`));
  pooled.setFeatures(module.getFeatures());
  return pooled;
}

/** A CommonJS module whose export takes the imports, and gives the kernels. */
function asJavaScript(module) {
  return `${module
    .emitAsmjs()
    .replace(/^import .*/, "")
    .replace(/^var memasmFunc[\s\S]*/m, "")}\nmodule.exports = asmFunc;\n`;
}
