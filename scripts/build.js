// Bundles the library and the thread entry into dist/. A bundle starts several times faster than the source modules
// would, and whatever is imported lazily stays in a chunk of its own.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { buildScanner } from "./build-scanner.js";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { index: "src/index.ts", thread: "src/parallel/thread.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});
await buildScanner("dist/scanner.wasm");
await buildCommand();
