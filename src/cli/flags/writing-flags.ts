import { badOption } from "../../errors/weir-error.js";
import { formatOfTarget, OUTPUT_FORMATS, type WriteOptions } from "../../sinks/write.js";
import { PLOT_FORMATS } from "../../verbs/outputs.js";
import { choice, type OptionsOf, spelled, spellingsOf, text, toggle } from "./flag.js";

/** The flags that shape delimited text. Most mean nothing for other formats. */
const CSV_WRITING = {
  outDelim: text("TEXT", "The delimiter."),
  outMissing: text("TEXT", "How missing is written. By default it is an empty field."),
  outDecimal: text("CHAR", "The decimal mark."),
  outDateFormat: text("FORMAT", "How dates are spelled, as for strftime."),
  quoteAll: toggle("Quotes every field."),
  outHeader: spelled("--no-out-header", toggle("Leaves out the line of names.", false)),
  crlf: toggle("Ends lines with CR LF."),
  normalize: toggle("Writes every cell in its standard spelling, and not as it was typed."),
  excel: toggle("Writes a CSV that a spreadsheet opens correctly, and in which formulas stay text."),
};

export const WRITING = {
  output: spelled(
    ["-o", "--output"],
    text("FILE", "Writes here, in the format that the extension names. The file may be the input."),
  ),
  to: {
    ...choice(
      [...OUTPUT_FORMATS, ...PLOT_FORMATS],
      "The format of the output. arrow is the IPC file, and arrows the IPC stream. A plot takes svg, html or text.",
    ),
    value: OUTPUT_FORMATS.join("|"),
  },
  append: toggle("Adds to the end of the file, whose header must match."),
  ...CSV_WRITING,
};

const APPENDABLE_FORMATS = ["csv", "tsv", "jsonl"];
const ALSO_FOR_JSON = ["crlf", "normalize"];

/** CSV under one of these names would pass for something else. */
const FOREIGN_EXTENSION = /\.(xlsx?|ods|svg|html?|xml|png|pdf|yaml|yml|db|duckdb|sqlite|avro|orc)$/i;

/** Checks the writing flags against the format, so that a refusal names the flag and not the library's option. */
export function writeOptionsFor(path: string, options: Omit<OptionsOf<typeof WRITING>, "output">): WriteOptions {
  const foreign = options.to === undefined && FOREIGN_EXTENSION.exec(path)?.[0];
  if (foreign)
    throw badOption(`a table cannot be written as ${foreign}. Name another file, or give the format with --to.`);
  const format = options.to ?? formatOfTarget(path) ?? "csv";
  if (!OUTPUT_FORMATS.includes(format)) throw badOption(`--to ${format} is for plots. End the command with plot.`);
  if (options.append && !APPENDABLE_FORMATS.includes(format)) {
    throw badOption(`--append is for ${APPENDABLE_FORMATS.join(", ")}, and the output is ${format}.`);
  }
  for (const [option, flag] of Object.entries(CSV_WRITING)) {
    const formats = ALSO_FOR_JSON.includes(option) ? ["csv", "tsv", "json", "jsonl"] : ["csv", "tsv"];
    if (!(option in options) || formats.includes(format)) continue;
    throw badOption(`${spellingsOf(option, flag)[0]} is for ${formats.join(", ")}, and the output is ${format}.`);
  }
  return options;
}
