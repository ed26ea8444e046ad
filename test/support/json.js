import { readJson, readJsonl, writeJson, writeJsonl } from "../../src/index.js";
import { bytesOf } from "./tables.js";

/** Sources that read the given text. */
export const json = (text, options) => readJson(Buffer.from(text), options);
export const jsonl = (text, options) => readJsonl(Buffer.from(text), options);

/** Run a source and stages, and give the result as text. `options` are those of `run`. */
export const jsonOf = async (stages, options) => String(await bytesOf(stages, writeJson, options));
export const jsonlOf = async (stages, options) => String(await bytesOf(stages, writeJsonl, options));

/** Runs `job(options)`, and gives its result and the warnings that those options heard. */
export async function withWarnings(job) {
  const warnings = [];
  const result = await job({ onWarning: (warning) => warnings.push(warning) });
  return { result, warnings };
}

/** Copies of a line that fill the head of an input, so that what follows them comes late. */
export const pastTheHead = (line) => `${line.padEnd(1023)}\n`.repeat(1400);
