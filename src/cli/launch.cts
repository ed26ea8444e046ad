#!/usr/bin/env node
// A shell user pays for start-up on every call, and most of that is compiling. So the command is built as one script,
// with V8's bytecode for it beside it; another version of V8 ignores that cache, and compiles the script as usual.
// This file is CommonJS because starting the loader of ES modules takes a tenth of a short run.
const { readFileSync, statSync }: typeof import("node:fs") = require("node:fs");
const { pathToFileURL }: typeof import("node:url") = require("node:url");
const { Script }: typeof import("node:vm") = require("node:vm");

/** The build makes this file twice: as the command, and as the entry of a worker thread. */
declare const IS_THREAD: boolean;

const spare = IS_THREAD || !isLikelyLong(process.argv.slice(2)) ? undefined : startThread();
// Once nothing is left to do, this spares V8 the work of taking its heap apart.
if (!IS_THREAD) process.once("beforeExit", () => process.exit());
const filename = `${__dirname}/command.js`;
// Only jobs with threads or expressions gain from the larger cache, which takes longer to load.
const cache = IS_THREAD || spare || process.argv.slice(2).some((word) => /[(<>=]/.test(word)) ? "long" : "short";
const script = new Script(readFileSync(filename, "latin1"), {
  filename,
  cachedData: readFileSync(`${filename}.${cache}.cache`),
});
const load = (name: string) => import(name);
script.runInThisContext()({ url: pathToFileURL(filename).href, require, load, isThread: IS_THREAD, spare });

/** Guesses whether the job will need a thread. A wrong guess only means that the thread starts later, or stays idle. */
function isLikelyLong(words: readonly string[]): boolean {
  if (words.some((word) => /^(head$|--threads|--memory)/.test(word))) return false;
  return words.some(isLargeFile) && require("node:os").availableParallelism() > 1;
}

function isLargeFile(word: string): boolean {
  try {
    return (statSync(word, { throwIfNoEntry: false })?.size ?? 0) >= 8 << 20;
  } catch {
    return false;
  }
}

/** A thread takes as long to start as the command does, so the two start in parallel. */
function startThread(): import("node:worker_threads").Worker {
  const { SHARE_ENV, Worker }: typeof import("node:worker_threads") = require("node:worker_threads");
  const { WORKER_OPTIONS } = require("../parallel/threads/worker-options.js");
  const worker = new Worker(`${__dirname}/thread.cjs`, { ...WORKER_OPTIONS, env: SHARE_ENV });
  worker.unref();
  return worker;
}
