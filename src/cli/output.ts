import { badOption } from "../errors/weir-error.js";
import { writePreview, writeTable } from "../sinks/table/write-table.js";
import { write } from "../sinks/write.js";
import type { Sink } from "../stream/node/sink.js";
import { writeOptionsFor } from "./flags/writing-flags.js";
import type { Command, Step } from "./parsing/parse.js";
import { isTerminal, STDOUT, screenOf, wantsColor } from "./terminal/terminal.js";

const BINARY_FORMATS = ["arrow", "arrows", "parquet"];

/** The lines of a screen that are not rows: the command, the heading, the ellipsis, the notes and the next prompt. */
const OTHER_LINES = 8;
const MOST_ASKED = 10_000;
const MOST_LISTED = 200;

/** Where a command's rows go: a file, standard output, or a table on the terminal. */
export function sinkFor({ writing, steps }: Command): Sink {
  const { output = "-", ...options } = writing;
  if (output === "-" && options.append) throw badOption("--append needs a file. Name one with -o.");
  if (output === "-" && isTerminal(STDOUT)) {
    if (Object.keys(writing).length === 0) {
      const { width, height } = screenOf(process.stdout);
      const asked = Math.min(steps.map(rowsAskedBy).findLast(Boolean) ?? 0, MOST_ASKED);
      const maxRows = Math.max(height - OTHER_LINES, 10, asked);
      return writePreview(output, { width, maxRows, color: wantsColor(), hint: "--to table shows all." });
    }
    if (options.to === "table" && Object.keys(options).length === 1) return writeTable(output, {}, wantsColor());
    if (BINARY_FORMATS.includes(options.to ?? "")) {
      throw badOption(`${options.to} is binary, and would garble the terminal. Use -o FILE, or a pipe.`);
    }
  }
  return write(output, writeOptionsFor(output, options));
}

/** How many rows a step asks for. The preview shows that many, however small the screen. */
function rowsAskedBy({ verb, options: { n, start = 0, end = 0 } }: Step): number {
  return verb.listsColumns ? MOST_LISTED : Math.max(0, Number(n ?? Number(end) - Number(start)));
}
