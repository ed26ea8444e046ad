import { type MessageParts, partsOf, spell, templateOf } from "./advice.js";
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
  /** @internal The message, with its advice as data. Only a `spelledWarning` that gives advice has it. */
  readonly parts?: MessageParts;
}

/** A warning as users get it. Until then its message is a template, which survives cloning. */
export function spelledWarning(warning: Warning): Warning {
  const parts = partsOf(warning.message);
  if (parts.length === 1) return warning;
  return Object.defineProperty({ ...warning, message: spell(parts) }, "parts", { value: parts });
}

/** Undoes `spelledWarning`, for a warning that is to be cloned. */
export function portableWarning(warning: Warning): Warning {
  return warning.parts ? { ...warning, message: templateOf(warning.parts) } : warning;
}

/** Warns about a place in the input, which leads the message. */
export function warnAt(context: { warn(warning: Warning): void }, code: string, reason: string, place: Place): void {
  context.warn({ code, message: located(reason, place), ...place });
}
