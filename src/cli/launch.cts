#!/usr/bin/env node
// A shell user pays for start-up on every call, and most of that is compiling. So the command is built as one script,
// with V8's bytecode for it beside it; another version of V8 ignores that cache, and compiles the script as usual.
// This file is CommonJS because starting the loader of ES modules takes a tenth of a short run.
const { readFileSync }: typeof import("node:fs") = require("node:fs");
const { pathToFileURL }: typeof import("node:url") = require("node:url");
const { Script }: typeof import("node:vm") = require("node:vm");

/** The build makes this file twice: as the command, and as the entry of a worker thread. */
declare const IS_THREAD: boolean;

const filename = `${__dirname}/command.js`;
const script = new Script(readFileSync(filename, "latin1"), {
  filename,
  cachedData: readFileSync(`${filename}.cache`),
});
const load = (name: string) => import(name);
script.runInThisContext()({ url: pathToFileURL(filename).href, require, load, isThread: IS_THREAD });
