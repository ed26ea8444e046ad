import { located, type Place } from "./weir-error.js";

/**
 * Something the user should know that did not stop the job. Stages emit it as a `warning` event, and `run` hands it to
 * `onWarning`.
 *
 * @example
 * readCsv("sales.csv").on("warning", ({ message }) => console.warn(message));
 */
export interface Warning extends Place {
  /** Stable across releases, such as `SHORT_ROWS`. */
  readonly code: string;
  /** Says what, where and what to do. */
  readonly message: string;
}

/** Warns about a place in the input, which leads the message. */
export function warnAt(context: { warn(warning: Warning): void }, code: string, reason: string, place: Place): void {
  context.warn({ code, message: located(reason, place), ...place });
}
