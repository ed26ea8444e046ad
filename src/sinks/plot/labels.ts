import { MILLIS_PER_DAY } from "../../columns/types/calendar/days.js";
import { isTemporal, scalarType } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import { harmless } from "../table/harmless.js";
import { clipped } from "../table/text-width.js";

/** A user's text, fit for a terminal and for XML, which has no place for U+FFFE and U+FFFF. */
export function printable(text: string, width = 200): string {
  return clipped(harmless(text).replace(/[\ufffe\uffff]/g, "\ufffd"), width);
}

const MISSING = "(missing)";
const LABEL_WIDTH = 40;
const LABEL_END = 14;

/** Labels for the values of a category. Long ones that start alike keep their ends too. */
export function categoryLabels(values: readonly (string | null)[]): string[] {
  const texts = values.map((value) => (value === "" || value === MISSING ? `"${value}"` : (value ?? MISSING)));
  const starts = texts.map((text) => printable(text, LABEL_WIDTH));
  return starts.map((start, index) => {
    if (!start.endsWith("…") || starts.indexOf(start) === starts.lastIndexOf(start)) return start;
    const end = [...texts[index].slice(-2 * LABEL_END)].slice(-LABEL_END).join("");
    return printable(texts[index], LABEL_WIDTH - LABEL_END) + printable(end);
  });
}

/** A position on an axis as a value of its column's type. Dates and times are placed in milliseconds. */
export function valueLabel(type: TypeName, value: number): string {
  if (type === "date") return scalarType(type).format(Math.floor(value / MILLIS_PER_DAY), 0);
  if (type === "time" && value >= MILLIS_PER_DAY) return "24:00:00";
  if (isTemporal(type)) return scalarType(type).format(Math.round(value * 1000), 0);
  // Fifteen digits hide the rounding of sums and of bin edges.
  return scalarType("float").format(Number.isInteger(value) ? value : Number(value.toPrecision(15)), 0);
}

/** A count with its thousands marked. */
export function counted(count: number): string {
  return count.toLocaleString("en-US");
}
