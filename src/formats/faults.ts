import { MAX_COLUMNS } from "../columns/batch/labels.js";
import { MAX_DEPTH } from "../columns/bytes/json/syntax.js";
import { asError, quoted, WeirError } from "../errors/weir-error.js";
import { MAX_BYTES } from "../kernels/call.js";
import { corrupt } from "./damage.js";

/** Where the bytes that are being decoded came from. */
export interface Origin {
  readonly format: "Arrow" | "Parquet";
  readonly file: string | undefined;
  readonly column?: string;
}

/**
 * Runs a decoder over bytes that cannot be trusted. Whatever it throws, a read past the end of a buffer included,
 * comes out as a `WeirError` that names the origin. So decoders state only what is wrong, with `check`.
 */
export function decoding<Result>({ format, file, column }: Origin, decode: () => Result): Result {
  try {
    return decode();
  } catch (cause) {
    if (cause instanceof WeirError && (cause.file !== undefined || cause.column !== undefined)) throw cause;
    const within = column === undefined ? "" : `in column ${quoted(column)}, `;
    if (cause instanceof WeirError) throw new WeirError(cause.code, within + cause.template, { file, column });
    const detail = cause instanceof RangeError ? "a length or an offset is out of range" : asError(cause).message;
    throw new WeirError("BAD_FILE", corrupt(format, within + detail, file).reason, { file, column, cause });
  }
}

/** Asserts, inside `decoding`, something that the format guarantees. `fault` says what is wrong otherwise. */
export function check(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}

/** `size` bytes from `start`, all of which must be there. */
export function span(bytes: Buffer, start: number, size: number): Buffer {
  check(start >= 0 && size >= 0 && start + size <= bytes.length, "a buffer is too short");
  return bytes.subarray(start, start + size);
}

/** Refuses a schema that passes the documented limits. */
export function checkSchemaSize(columns: number, depth: number): void {
  if (columns > MAX_COLUMNS) throw new WeirError("LIMIT", "there are more than 100,000 columns. Split the file.");
  if (depth > MAX_DEPTH) throw new WeirError("LIMIT", "a type is nested more than 256 deep. Flatten it.");
}

/** A record batch, or one column of a row group, is held in one buffer. */
export function checkPieceSize(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw new WeirError(
    "LIMIT",
    "a record batch or a column chunk is larger than 2 GB. Write the file in smaller pieces.",
  );
}

/** Runs and missing values take no room in a file, so its size alone does not bound what a reader would allocate. */
export function checkValueCount(count: number): void {
  if (count <= 2 ** 27) return;
  const reason = "more than 134 million values would have to be decoded at once. Write the file in smaller pieces.";
  throw new WeirError("LIMIT", reason);
}
