import { writeSync } from "node:fs";
import { type ErrorCode, located, systemCode, WeirError } from "../../errors/weir-error.js";
import { harmless } from "../../sinks/table/harmless.js";
import { withFlags } from "../flags/advice.js";

/** Tells the user of an error, and gives the exit status for it. */
export function reportFailure(error: unknown): number {
  say(
    error instanceof WeirError
      ? located(withFlags(error.parts), error)
      : `unexpected error: ${error instanceof Error ? error.message : error}`,
  );
  if (process.env.WEIR_DEBUG && error instanceof Error) say(error.stack ?? "");
  return error instanceof WeirError && isWrongCall(error) ? 2 : 1;
}

/** Writes a message to standard error. It may quote anything from the command line or the data. */
export function say(message: string, speaker = "weir"): void {
  const lines = withoutPasswords(message).split("\n").map(harmless);
  writeError(`${speaker}: ${lines.join("\n")}\n`);
}

/** A direct write is done before the process exits, and spares the start-up of `process.stderr`. */
export function writeError(text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(2, bytes, done);
    } catch (error) {
      if (systemCode(error) !== "EAGAIN") return;
    }
  }
}

const WRONG_CALLS: readonly ErrorCode[] = ["BAD_OPTION", "BAD_EXPRESSION", "UNKNOWN_COLUMN"];

/** A type error is the call's fault, unless it names the place of a value that caused it. */
function isWrongCall({ code, file, line }: WeirError): boolean {
  return WRONG_CALLS.includes(code) || (code === "TYPE_MISMATCH" && file === undefined && line === undefined);
}

function withoutPasswords(message: string): string {
  return message.replace(/(:\/\/[^\s:/@]*:)\S*@/g, "$1***@").replace(/([?&]password=)[^\s&"]*/gi, "$1***");
}
