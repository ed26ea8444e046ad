import { advise, adviseWriter } from "../../errors/advice.js";
import { badOption, type WeirError } from "../../errors/weir-error.js";
import { Sink } from "../../stream/node/sink.js";
import { Stage } from "../../stream/node/stage.js";
import type { Plan } from "../../stream/operator.js";
import { openOutput, type Target, targetPath } from "../output.js";
import { existingFile } from "./append.js";
import { CsvFormatter } from "./csv-formatter.js";
import type { CsvWriteOptions } from "./options.js";
import { styleOf } from "./style.js";

/**
 * Writes batches as CSV. A cell that no stage computed is written as it was typed.
 *
 * @example
 * await pipeline(readArrow("in.arrow"), writeCsv("out.csv"));
 */
export function writeCsv(target: Target, options: CsvWriteOptions = {}): Sink {
  const style = styleOf("writeCsv", options);
  const { append = false, ...others } = options;
  const path = targetPath(target);
  const format = csvPlan(others);
  if (!append) return new Sink({ verb: "writeCsv", format, open: (context) => openOutput(target, context) });
  if (path === undefined || path === "-") throw cannotAppend();
  return new Sink({
    verb: "writeCsv",
    format: {
      ...format,
      create: async (context) => new CsvFormatter(style, context, await existingFile(path, style, context)),
    },
    open: (context) => openOutput(target, context, true),
  });
}

/**
 * Turns batches into bytes of CSV.
 *
 * @example
 * await pipeline(fromRows(rows), formatCsv(), response);
 */
export function formatCsv(options: Omit<CsvWriteOptions, "append"> = {}): Stage<Uint8Array> {
  return new Stage(csvPlan(options), "bytes");
}

function csvPlan(options: CsvWriteOptions): Plan<Uint8Array> {
  const style = styleOf("formatCsv", options);
  if (options.append) throw cannotAppend();
  return { verb: "formatCsv", args: [options], create: (context) => new CsvFormatter(style, context) };
}

function cannotAppend(): WeirError {
  return badOption(
    `${advise("append")} needs a file to add to. Give its path, or use ${adviseWriter("header", false)}.`,
  );
}
