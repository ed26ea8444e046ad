import { WeirError } from "../../errors/weir-error.js";
import { withoutMarkers } from "../unify/mix.js";
import { asText } from "../unify/unify.js";
import type { Column } from "../vectors/column.js";

/** The values of a column as they were typed, to name columns or files by. */
export function labelsOf(column: Column): (string | null)[] {
  const text = asText(withoutMarkers(column));
  return Array.from({ length: text.length }, (_, row) => text.get(row));
}

/** The most columns that a reader takes, and so the most that a verb may make. */
export const MAX_COLUMNS = 100_000;

/** Refuses a result that has more columns than any reader of ours takes. */
export function checkWidth(verb: string, columns: number, advice: string): void {
  if (columns <= MAX_COLUMNS) return;
  throw new WeirError("LIMIT", `${verb} would give more than 100,000 columns, which is the limit. ${advice}`);
}
