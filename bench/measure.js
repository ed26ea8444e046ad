import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { DATA } from "./data.js";

const TIME = "/usr/bin/time";
// To compare two builds, run once with the path of each in WEIR_BENCH_COMMAND.
const WEIR = resolve(process.env.WEIR_BENCH_COMMAND ?? join(import.meta.dirname, "../dist/weir.cjs"));

export const weir = (...args) => [process.execPath, WEIR, ...args];
export const program = (path, ...args) => [process.execPath, join(import.meta.dirname, path), ...args];
export const isInstalled = (command) => spawnSync("sh", ["-c", 'command -v "$0"', command]).status === 0;

/**
 * Times whole processes. The contenders take turns, so that a change in the machine's load hits them alike, and each
 * gets its median time and its highest peak of memory.
 *
 * A contender is `{ command, output, pipe }`: `output` is removed before each run, and `pipe` is a file to feed it.
 * One that `isBare` starts without the shell and GNU time, whose own start would count for much of a short run.
 */
export function race(contenders, runs) {
  const samples = contenders.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, contender] of contenders.entries()) {
      if (run < (contender.runs ?? runs)) samples[index].push(measure(contender));
    }
  }
  return samples.map((own) => ({
    seconds: own.map(({ seconds }) => seconds).sort((a, b) => a - b)[own.length >> 1],
    megabytes: Math.max(...own.map(({ megabytes }) => megabytes)),
    printed: own[0].printed,
  }));
}

/** Peak memory comes from GNU time, and is NaN without it. */
function measure({ command, output, pipe, redirects, isBare }) {
  const report = join(DATA, "peak.txt");
  const hasPeak = existsSync(TIME) && !isBare;
  const timed = hasPeak ? [TIME, "-f", "%M", "-o", report, ...command] : command;
  const script = `${pipe ? 'cat "$IN" | ' : ""}"$@"${redirects ? ' > "$OUT"' : ""}`;
  if (output) rmSync(output, { force: true });
  // What the last run left for the disk to do must not be charged to this one.
  spawnSync("sync");
  // Loading extra certificates can take Node longer than all the rest of its start.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, IN: pipe, OUT: output };
  const [file, ...args] = isBare ? command : ["sh", "-c", script, "sh", ...timed];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(file, args, { env, encoding: "utf8" });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  return {
    seconds,
    megabytes: hasPeak ? Number(readFileSync(report, "utf8")) / 1024 : Number.NaN,
    printed: stdout,
  };
}

/** Prints a Markdown table, a row at a time, since each takes a while. */
export function table(...headings) {
  const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
  console.log();
  row(...headings);
  row(...headings.map(() => "---"));
  return row;
}

export const seconds = (result) => (result ? `${result.seconds.toFixed(2)} s` : "");
export const megabytes = (result) => (result ? `${Math.round(result.megabytes)} MB` : "");
export const ratio = (own, other) => (own / other).toFixed(2);
export const count = (rows) => (rows >= 1e6 ? `${rows / 1e6}M` : `${rows / 1e3}k`);
