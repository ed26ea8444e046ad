import { writePreview, writeTable } from "../sinks/table/write-table.js";
import { formatOfTarget, OUTPUT_FORMATS, type WriteOptions, write } from "../sinks/write.js";
import type { Sink } from "../stream/node/sink.js";
import { type OptionsOf, spellingsOf, wrongCall } from "./flag.js";
import type { Command, Step } from "./parse.js";
import { isTerminal, STDOUT, screenOf, wantsColor } from "./terminal.js";
import { CSV_WRITING, type WRITING } from "./writing-flags.js";

const BINARY_FORMATS = ["arrow", "arrows", "parquet"];
const APPENDABLE_FORMATS = ["csv", "tsv", "jsonl"];
const ALSO_FOR_JSON = ["crlf", "normalize"];

/** CSV under one of these names would pass for something else. */
const FOREIGN_EXTENSION = /\.(xlsx?|ods|svg|html?|xml|png|pdf|yaml|yml|db|duckdb|sqlite|avro|orc)$/i;

/** The lines of a screen that are not rows: the command, the heading, the ellipsis, the notes and the next prompt. */
const OTHER_LINES = 8;
const MOST_ASKED = 10_000;
const MOST_LISTED = 200;

/** Where a command's rows go: a file, standard output, or a table on the terminal. */
export function sinkFor({ writing, steps }: Command): Sink {
  const { output = "-", ...options } = writing;
  if (output === "-" && options.append) throw wrongCall("--append needs a file. Name one with -o.");
  if (output === "-" && isTerminal(STDOUT)) {
    if (Object.keys(writing).length === 0) {
      const { width, height } = screenOf(process.stdout);
      const asked = Math.min(steps.map(rowsAskedBy).findLast(Boolean) ?? 0, MOST_ASKED);
      const maxRows = Math.max(height - OTHER_LINES, 10, asked);
      return writePreview(output, { width, maxRows, color: wantsColor(), hint: "--to table shows all." });
    }
    if (options.to === "table" && Object.keys(options).length === 1) return writeTable(output, {}, wantsColor());
    if (BINARY_FORMATS.includes(options.to ?? "")) {
      throw wrongCall(`${options.to} is binary, and would garble the terminal. Use -o FILE, or a pipe.`);
    }
  }
  return write(output, writeOptionsFor(output, options));
}

/** Whoever asks for 50 rows, or for a list of the columns, wants to see them, however small the screen. */
function rowsAskedBy({ verb, options: { n, start = 0, end = 0 } }: Step): number {
  return verb.listsColumns ? MOST_LISTED : Math.max(0, Number(n ?? Number(end) - Number(start)));
}

/** Checks the writing flags against the format, so that a refusal names the flag and not the library's option. */
export function writeOptionsFor(path: string, options: Omit<OptionsOf<typeof WRITING>, "output">): WriteOptions {
  const foreign = options.to === undefined && FOREIGN_EXTENSION.exec(path)?.[0];
  if (foreign)
    throw wrongCall(`a table cannot be written as ${foreign}. Name another file, or give the format with --to.`);
  const format = options.to ?? formatOfTarget(path) ?? "csv";
  if (!OUTPUT_FORMATS.includes(format)) throw wrongCall(`--to ${format} is for plots. End the command with plot.`);
  if (options.append && !APPENDABLE_FORMATS.includes(format)) {
    throw wrongCall(`--append is for ${APPENDABLE_FORMATS.join(", ")}, and the output is ${format}.`);
  }
  for (const [option, flag] of Object.entries(CSV_WRITING)) {
    const formats = ALSO_FOR_JSON.includes(option) ? ["csv", "tsv", "json", "jsonl"] : ["csv", "tsv"];
    if (!(option in options) || formats.includes(format)) continue;
    throw wrongCall(`${spellingsOf(option, flag)[0]} is for ${formats.join(", ")}, and the output is ${format}.`);
  }
  return options;
}
