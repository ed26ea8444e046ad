// Builds the command as src/cli/launch.cts wants it: one script that gives a function of its host, and a code cache.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { build } from "esbuild";

const ACORN_LICENCE = readFileSync(
  createRequire(import.meta.url)
    .resolve("acorn/package.json")
    .replace(/package.json$/, "LICENSE"),
);
const COMMON = { platform: "node", format: "esm", target: "node20", logLevel: "warning" };

export async function buildCommand() {
  const launcher = { ...COMMON, entryPoints: ["src/cli/launch.cts"], format: "cjs", bundle: true };
  await build({ ...launcher, define: { IS_THREAD: "false" }, outfile: "dist/weir.cjs" });
  await build({ ...launcher, define: { IS_THREAD: "true" }, outfile: "dist/thread.cjs" });
  chmodSync("dist/weir.cjs", 0o755);

  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ["./src/cli/script.ts"],
    bundle: true,
    write: false,
    minifyWhitespace: true,
    minifySyntax: true,
    // Short names load faster. Keep the long ones to read a profile.
    minifyIdentifiers: process.env.WEIR_KEEP_NAMES === undefined,
    lineLimit: 200,
    define: { "import.meta.url": "weirHost.url" },
    plugins: [
      { name: "with acorn", setup: includeAcorn },
      { name: "through the host", setup: importThroughHost },
    ],
  });
  // ASCII is the quickest to load. esbuild escapes all but the text of regular expressions.
  const ascii = outputFiles[0].text.replaceAll(
    /[\x80-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const body = ascii.replaceAll(/(?<![\w.])import\(/g, "weirHost.load(");
  writeFileSync(
    "dist/command.js",
    `/* It includes acorn, under this licence.\n${ACORN_LICENCE}*/\n(function (weirHost) {"use strict";\n${body}})\n`,
  );

  execFileSync(process.execPath, ["scripts/cache-command.cjs"]);
}

/** Inside the script, the parser of expressions gains from the code cache, which saves each thread a tenth of a short run. */
function includeAcorn(bundler) {
  bundler.onLoad({ filter: /acorn-reader\.ts$/ }, ({ path }) => ({
    contents: readFileSync(path, "utf8").replace('createRequire(import.meta.url)("acorn")', 'require("acorn")'),
    loader: "ts",
  }));
  bundler.onResolve({ filter: /^acorn$/ }, () => ({ path: createRequire(import.meta.url).resolve("acorn") }));
}

/** A script cannot import, so each package that is imported statically becomes a module that asks the host for it. */
function importThroughHost(bundler) {
  bundler.onResolve({ filter: /^[^./#]/ }, ({ path, kind }) =>
    kind === "dynamic-import" ? { path, external: true } : { path, namespace: "host" },
  );
  bundler.onLoad({ filter: /./, namespace: "host" }, async ({ path }) => {
    // Only code that is itself imported lazily may use a package, or the script would have a top-level await.
    const module = isBuiltin(path) ? `weirHost.require("${path}")` : `await weirHost.load("${path}")`;
    const names = Object.keys(await import(path)).filter((name) => /^\w+$/.test(name) && name !== "default");
    const exports = names.map((name) => `export const ${name} = /* @__PURE__ */ get("${name}");`);
    return { contents: `const all = ${module}, get = (name) => all[name];\n${exports.join("\n")}` };
  });
}
