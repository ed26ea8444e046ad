import { UnreadColumn } from "../vectors/unread-column.js";
import type { Batch } from "./batch.js";
import { DIRECTION } from "./ordering.js";

/** The columns whose values some stages may read, worked out before any input is seen. It may name too many. */
export type Needed = ReadonlySet<string> | "all";

export const NONE: Needed = new Set();

export function union(...parts: readonly Needed[]): Needed {
  return parts.includes("all") ? "all" : new Set(parts.flatMap((part) => [...part]));
}

/** What a selector or an order names. One that goes by position, pattern or type could mean any column. */
export function namedIn(selector: unknown): Needed {
  const items = [selector ?? []].flat();
  if (!items.every((item) => typeof item === "string")) return "all";
  const pieces = items.flatMap((item) => item.split(",")).filter((piece) => piece.trim() !== "");
  const names = pieces.flatMap((piece) => [piece, piece.trim(), piece.replace(DIRECTION, "").trim()]);
  return names.some((name) => /[:!@/*`]|^\d+$/.test(name)) ? "all" : new Set(names);
}

/** Only the input can tell a name with a comma from a list of names, so such a column always counts as needed. */
export function isNeeded(name: string, needed: Needed): boolean {
  return needed === "all" || needed.has(name) || name.includes(",");
}

/** The batch with an `UnreadColumn` in place of each column that is not needed. */
export function pruned(batch: Batch, needed: Needed): Batch {
  if (needed === "all") return batch;
  const unread = new UnreadColumn(batch.length);
  return batch.withColumns(batch.columns.map((column, i) => (isNeeded(batch.names[i], needed) ? column : unread)));
}
