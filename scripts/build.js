// Bundles the library into dist/. A bundle starts several times faster than the source modules
// would, and whatever is imported lazily stays in a chunk of its own.
import { mkdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { buildKernels } from "./build-kernels.js";

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await buildKernels("dist/scalar-kernels.cjs");
await build({
  entryPoints: ["src/index.ts"],
  outdir: "dist",
  bundle: true,
  splitting: true,
  // This puts the values of constants in the hot loops, where a bundle would leave variables.
  minifySyntax: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});

await buildCommand();
