// Bundles the library, the command and the thread entry into dist/. A bundle starts several times faster than the
// source modules would, and whatever is imported lazily stays in a chunk of its own.
import { chmodSync, existsSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildScanner } from "./build-scanner.js";

const entries = { index: "src/index.ts", weir: "src/cli/main.ts", thread: "src/parallel/thread.ts" };

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});
if (existsSync("dist/weir.js")) chmodSync("dist/weir.js", 0o755);
await buildScanner("dist/scanner.wasm");
