import { type MessageParts, partsOf, spell, templateOf } from "./advice.js";

export { quoted } from "./advice.js";

/**
 * The one error that weir throws. The message says what, where and what to do; `code` is stable across releases.
 *
 * @example
 * try {
 *   await pipeline(readCsv("sales.csv"), collect());
 * } catch (error) {
 *   if (error instanceof WeirError && error.code === "BAD_ROW") console.error(error.line);
 * }
 */
export class WeirError extends Error {
  override readonly name = "WeirError";
  readonly code: ErrorCode;
  /** The message without its leading `file:line:`. */
  readonly reason: string;
  declare readonly file?: string;
  /** 1-based. */
  declare readonly line?: number;
  /** The name of the column at fault. */
  declare readonly column?: string;
  /** @internal The reason, with its advice as data. */
  declare readonly parts: MessageParts;

  constructor(code: ErrorCode, reason: string, { cause, ...place }: Place & { cause?: unknown } = {}) {
    const parts = partsOf(reason);
    super(located(spell(parts), place), cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = spell(parts);
    Object.defineProperty(this, "parts", { value: parts });
    if (place.file !== undefined) this.file = place.file;
    if (place.line !== undefined) this.line = place.line;
    if (place.column !== undefined) this.column = place.column;
  }

  /** @internal The reason with placeholders for its advice, from which to make another error or a warning. */
  get template(): string {
    return templateOf(this.parts);
  }
}

export type ErrorCode =
  /** An argument or option is wrong, whatever the data. */
  | "BAD_OPTION"
  /** An expression, selector, order or formula does not parse, or names an unknown function. */
  | "BAD_EXPRESSION"
  | "UNKNOWN_COLUMN"
  | "DUPLICATE_COLUMN"
  /** An operation does not apply to a column's type. */
  | "TYPE_MISMATCH"
  /** A record cannot be split into its fields. */
  | "BAD_ROW"
  /** One value does not fit its type, levels or breaks. */
  | "BAD_VALUE"
  /** A file is corrupt, cut off, or not in the format that was named. */
  | "BAD_FILE"
  | "SCHEMA_MISMATCH"
  | "MISSING_KEY"
  | "DUPLICATE_KEY"
  | "OVERFLOW"
  | "UNSUPPORTED"
  /** A documented limit or the memory budget was passed. */
  | "LIMIT"
  | "IO"
  | "MISSING_PACKAGE"
  /** A thread or a cluster failed, through no fault of the data. */
  | "WORKER";

/** The error for a call or a command line that is wrong whatever the data. */
export function badOption(reason: string): WeirError {
  return new WeirError("BAD_OPTION", reason);
}

/** Where in the input something stands. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: string;
}

/** Puts `file:line:` before a message. */
export function located(message: string, { file, line }: Place): string {
  if (file !== undefined) return line === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}`;
  return line === undefined ? message : `line ${line}: ${message}`;
}

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder. Check the path.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission denied. Check who may use it.",
  EROFS: "the file system is read-only. Choose another place.",
  ENOSPC: "the disk is full. Free some space, or choose another place.",
  EDQUOT: "the disk quota is used up. Free some space, or choose another place.",
  EMFILE: "too many files are open. Raise the limit with ulimit -n.",
};

/** Restates a failed system call, as in `ioError("read", path, error)`. */
export function ioError(action: string, file: string, cause: unknown): WeirError {
  if (cause instanceof WeirError) return cause;
  const reason = SYSTEM_REASONS[systemCode(cause) ?? ""] ?? (cause instanceof Error ? cause.message : String(cause));
  return new WeirError("IO", `cannot ${action}: ${reason}`, { file, cause });
}

/** Runs system calls, and restates a failure as `ioError` does. */
export function tryIo<Result>(action: string, file: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw ioError(action, file, cause);
  }
}

/** The `code` of an error from Node, such as `EPIPE`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Streams need an `Error`, whatever a user's function threw. */
export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
