import { badOption } from "../../errors/weir-error.js";

/** Checks a 0-based position among `length` rows or columns. A negative one counts from the end, as in `Array.at`. */
export function positionIn(length: number, position: unknown, what = "row"): number {
  if (Number.isInteger(position) && typeof position === "number" && position >= -length && position < length) {
    return position < 0 ? length + position : position;
  }
  const range = length === 0 ? "There are none." : `They run from 0 to ${length - 1}.`;
  throw badOption(`there is no ${what} ${String(position)}. ${range}`);
}

/** Like `positionIn`, for a place to insert at, which may also be the end. */
export function gapIn(length: number, position: unknown, what = "row"): number {
  return position === length ? length : positionIn(length, position, what);
}
