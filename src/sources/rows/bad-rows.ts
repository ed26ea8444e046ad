import { advise } from "../../errors/advice.js";
import { oneOf } from "../../errors/options.js";
import { warnAt } from "../../errors/warning.js";
import { badOption } from "../../errors/weir-error.js";
import { formatRecord } from "../../formats/csv/record.js";
import type { Context } from "../../stream/context/context.js";
import type { Output } from "../../stream/operator.js";
import { openBlockingFile } from "../../stream/output/file-output.js";

export type ErrorMode = "error" | "skip" | "missing";

export interface BadRowOptions {
  /** Whether a bad row is an error, is dropped, or stays without its bad cells. `rejects` makes `skip` the default. */
  readonly onError?: ErrorMode;
  /** The path of a CSV file that receives each bad row, with its file, its line and the reason. */
  readonly rejects?: string;
}

export interface BadRow {
  readonly line: number;
  readonly reason: string;
  /** The row as it stood in the input. */
  readonly text: string;
}

export function errorMode({ onError, rejects }: BadRowOptions): ErrorMode {
  if (rejects !== undefined && (typeof rejects !== "string" || rejects === "" || rejects === "-")) {
    throw badOption("rejects must be the path of a file.");
  }
  return oneOf("onError", onError ?? (rejects === undefined ? "error" : "skip"), ["error", "skip", "missing"]);
}

const registers = new WeakMap<Context, BadRows>();

/** The `BadRows` that all inputs of a source share. `context` is that of one input. */
export function badRowsOf(options: BadRowOptions, context: Context): BadRows {
  const source = context.parent ?? context;
  const path = context.isSilent ? undefined : options.rejects;
  const register =
    registers.get(source) ??
    new BadRows(options, source, path === undefined ? undefined : openBlockingFile(path, source));
  registers.set(source, register);
  return register;
}

/** Counts the rows that `--on-error` tolerated, keeps them for `--rejects`, and reports them at the end. */
class BadRows {
  private count = 0;
  private first: (BadRow & { file: string | undefined }) | undefined;

  constructor(
    private readonly options: BadRowOptions,
    private readonly context: Context,
    private readonly rejects: Output | undefined,
  ) {
    this.keep([["file", "line", "reason", "text"]]);
    context.onEnd(() => this.report());
  }

  add(file: string | undefined, rows: readonly BadRow[]): void {
    if (rows.length === 0) return;
    this.first ??= { ...rows[0], file };
    this.count += rows.length;
    if (this.rejects) this.keep(rows.map(({ line, reason, text }) => [file ?? null, String(line), reason, text]));
  }

  private keep(records: readonly (string | null)[][]): void {
    this.rejects?.write(Buffer.from(records.map((record) => formatRecord(record)).join("")));
  }

  private report(): void {
    this.rejects?.commit();
    const { first, count, options } = this;
    if (first === undefined) return;
    const rows = count === 1 ? "1 bad row was" : `${count} bad rows were`;
    const fate = errorMode(options) === "skip" ? "skipped" : "kept with missing values";
    const advice =
      options.rejects === undefined ? `Use ${advise("rejects", "FILE")} to keep them all.` : `See ${options.rejects}.`;
    const message = `${rows} ${fate}, the first here: ${first.reason}. ${advice}`;
    warnAt(this.context, "BAD_ROWS", message, { file: first.file, line: first.line });
  }
}
