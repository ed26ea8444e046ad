import { OUTPUT_FORMATS } from "../sinks/write.js";
import { choice, spelled, text, toggle } from "./flag.js";

export const PLOT_FORMATS = ["svg", "html", "text"] as const;

/** The flags that shape delimited text. Most mean nothing for other formats. */
export const CSV_WRITING = {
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
