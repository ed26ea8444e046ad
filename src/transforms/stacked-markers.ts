import type { Batch } from "../columns/batch/batch.js";
import { textBehind } from "../columns/text/text-column.js";
import type { Column } from "../columns/vectors/column.js";
import { quoted } from "../errors/weir-error.js";
import { hasMissingMarkers } from "../expressions/core/late-types.js";
import type { Context } from "../stream/context/context.js";

/**
 * `stack` passes an `NA` on as missing or as text by the types so far. This warns when a late value shows that earlier
 * ones should have gone the other way.
 */
export class StackedMarkers {
  private readonly columns = new Map<string, { hasMarkers: boolean; emptied: boolean; kept: boolean }>();

  check(measures: Batch, values: Column, context: Context): void {
    for (const [index, column] of measures.columns.entries()) {
      const text = textBehind(column);
      if (text === undefined || text.format.final || column.type === "null") continue;
      const name = measures.names[index];
      const seen = this.columns.get(name) ?? { hasMarkers: false, emptied: false, kept: false };
      this.columns.set(name, seen);
      seen.hasMarkers ||= text.isBlank || hasMissingMarkers(column);
      // A cell that is kept as typed still follows its column into a later type.
      seen[values.type === "string" && column.type !== "string" ? "emptied" : "kept"] = true;
      if (!(seen.hasMarkers && seen.emptied && seen.kept)) continue;
      const message = `a type changed after stack had passed rows on, so cells of ${quoted(name)} such as NA are missing in some rows and text in others. Use --missing NA.`;
      context.warn({ code: "LATE_TYPE", message, column: name });
    }
  }
}
