import { isPlainInts } from "../../columns/text/plain-ints.js";
import { textBehind } from "../../columns/text/text-column.js";
import { widenedLate } from "../../columns/text/type-errors.js";
import { isNumeric } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import { quoted, WeirError } from "../../errors/weir-error.js";

/**
 * A left key that streams past as a number may yet turn out to be text, and then `1.0` should not have matched `1`.
 * Nearly always the two ways of matching agree, so that it makes no difference. These flags, which all the copies of a
 * join share, catch the case where they did not agree and the column did widen.
 */
const DISAGREED = 1;
const WIDENED = 2;

/** Whether the keys are numbers so far, could still become text, and could then match differently. */
export function couldMatchOtherwise(left: Column, right: Column, isRightPlain: () => boolean): boolean {
  const text = textBehind(left);
  if (text === undefined || text.format.final || !isNumeric(left.type)) return false;
  return textBehind(right) !== undefined && isNumeric(right.type) && !(isPlainInts(left) && isRightPlain());
}

/** Notes what one batch showed, and fails once the join is known to have matched by the wrong rule. */
export function noteLateKeys(
  flags: Int32Array,
  names: readonly string[],
  keys: readonly Column[],
  disagreed: boolean,
): void {
  const late = keys.findIndex(widenedLate);
  const seen = (disagreed ? DISAGREED : 0) | (late >= 0 ? WIDENED : 0);
  if ((Atomics.or(flags, 0, seen) | seen) !== (DISAGREED | WIDENED)) return;
  const index = Math.max(late, 0);
  const text = keys.length > 0 ? textBehind(keys[index]) : undefined;
  const misfit = late >= 0 ? text?.inference.misfit : undefined;
  const odd = misfit ? quoted(misfit.text) : "a late value";
  const reason = `cannot join on ${quoted(names[index])}: ${odd} makes it text, but other rows were matched as numbers. Use --type ${text?.format.name ?? names[index]}=string, or --missing for that value.`;
  throw new WeirError("BAD_VALUE", reason, { file: text?.format.file, line: misfit?.line, column: names[index] });
}
