import { fstatSync } from "node:fs";
import { createRequire } from "node:module";

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

export function isTerminal(descriptor: number): boolean {
  // Loading node:tty brings in the whole network stack, so files and pipes are ruled out first.
  return fstatSync(descriptor).isCharacterDevice() && createRequire(import.meta.url)("node:tty").isatty(descriptor);
}

export function isPipe(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isFIFO() || stats.isSocket();
}

/** The columns and lines of a terminal, or 80 by 24 if it does not know them. */
export function screenOf(stream: NodeJS.WriteStream): { width: number; height: number } {
  const { COLUMNS, LINES } = process.env;
  return { width: stream.columns || Number(COLUMNS) || 80, height: stream.rows || Number(LINES) || 24 };
}

export function wantsColor(): boolean {
  return !process.env.NO_COLOR && !isDumb();
}

/** Whether the terminal would show escape sequences, and not act on them. */
export function isDumb(): boolean {
  return process.env.TERM === "dumb";
}
