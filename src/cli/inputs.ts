import { fstatSync } from "node:fs";
import type { Warning } from "../errors/warning.js";
import { badOption, WeirError } from "../errors/weir-error.js";
import { read } from "../sources/read.js";
import type { Source } from "../stream/node/source.js";
import type { Command } from "./parsing/parse.js";
import { STDIN } from "./terminal/terminal.js";

/** The inputs of a command: its files, and the right file of each join or paste. */
export class Inputs {
  readonly readsStdin: boolean;
  readonly paths: string[];
  private readonly files: readonly string[];
  private readonly rightFiles: readonly string[];
  private readonly reading: Command["reading"] & { sharedOptions?: boolean };
  /** For each column that a reading flag names, the files that were found to lack it. */
  private readonly lacking = new Map<string | undefined, Set<string | undefined>>();

  constructor({ files, steps, reading }: Command) {
    this.files = files.length > 0 ? files : ["-"];
    this.rightFiles = steps.flatMap(({ verb, argument }) => (verb.argument?.kind === "input" && argument) || []);
    this.reading = this.rightFiles.length > 0 ? { ...reading, sharedOptions: true } : reading;
    this.paths = [...this.files, ...this.rightFiles];
    const dashes = this.paths.filter((file) => file === "-").length;
    if (dashes > 1) throw badOption("standard input can be read only once. Name a file for the other input.");
    this.readsStdin = dashes === 1;
    // Node would take it for an empty input.
    if (this.readsStdin && fstatSync(STDIN).isDirectory()) {
      throw new WeirError("IO", "cannot read: it is a folder. Name a file.", { file: "stdin" });
    }
  }

  main(): Source {
    const { from, ...others } = this.reading;
    return read(this.files, this.rightFiles.includes("-") ? others : this.reading);
  }

  /** A right file takes the flags that say how text is spelled, and not those that pick a part of the main input. */
  right(file: string): Source {
    const { from, header, names, skipTo, footerSkip, limit, transposed, path, ...rest } = this.reading;
    const { part, concat, fileColumn, rejects, ...spelling } = rest;
    const isHeaderless = header === "none" && names === undefined;
    return read(file, { ...spelling, ...(file === "-" && { from }), ...(isHeaderless && { header }) });
  }

  /** Whether a warning says only that one input lacks a column that a flag names. It is an error once all of them do. */
  explains({ code, message, file, column }: Warning): boolean {
    if (code !== "UNKNOWN_COLUMN") return false;
    const files = this.lacking.get(column) ?? new Set();
    this.lacking.set(column, files.add(file));
    const lacks = (input: string) => files.has(input === "-" ? "stdin" : input);
    const mainFiles = this.reading.concat === "union" ? this.files : this.files.slice(0, 1);
    if ([...this.rightFiles, ...mainFiles].every(lacks)) throw new WeirError(code, message, { column });
    return true;
  }
}
