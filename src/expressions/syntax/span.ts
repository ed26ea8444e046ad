import { type ErrorCode, type Place, WeirError } from "../../errors/weir-error.js";

/** A stretch of the text that a user wrote. */
export interface Span {
  readonly source: string;
  readonly start: number;
  readonly end: number;
}

export function textAt({ source, start, end }: Span): string {
  return source.slice(start, end);
}

export function spanOver(source: string): Span {
  return { source, start: 0, end: source.length };
}

/** An error whose message ends with the expression, and carets under the spot. */
export function errorAt(span: Span, code: ErrorCode, reason: string, place: Place = {}): WeirError {
  return new WeirError(code, reason + underlined(span), place);
}

/** Runs an action, and adds the expression and carets to any `WeirError` that lacks them. */
export function pointingAt<Result>(span: Span, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof WeirError) || error.reason.endsWith("^")) throw error;
    throw errorAt(span, error.code, error.template, { file: error.file, line: error.line, column: error.column });
  }
}

/** The most characters shown on either side of the spot, and of the spot itself. */
const SHOWN = 60;

function underlined({ source, start, end }: Span): string {
  if (source === "") return "";
  const stop = Math.min(end, start + SHOWN);
  const before = (start > SHOWN ? "..." : "") + printable(source.slice(Math.max(0, start - SHOWN), start));
  const spot = printable(source.slice(start, stop));
  const after = printable(source.slice(stop, stop + SHOWN)) + (source.length > stop + SHOWN ? "..." : "");
  return `\n  ${before}${spot}${after}\n  ${" ".repeat(widthOf(before))}${"^".repeat(Math.max(1, widthOf(spot)))}`;
}

function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu, " ");
}

/** Terminal cells: none for a combining mark, and two for an ideograph or an emoji. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{M}/gu, "")].length + (wide?.length ?? 0);
}
