import { Batch } from "../../columns/batch.js";
import { GridRows } from "../../columns/text/grid.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { WeirError } from "../../errors.js";
import type { Parsed } from "../../stream/source.js";
import type { RecordBlock } from "../record-blocks.js";
import type { CsvLayout } from "./layout.js";
import { type OddRow, scanBlock } from "./scan-block.js";

/** A block of CSV and all that is needed to parse it. */
export interface CsvTask extends RecordBlock {
  readonly format: "csv";
  readonly layout: CsvLayout;
}

export interface CsvNotes {
  /** The lines of the rows that were padded. */
  readonly shortRows: readonly number[];
}

/** Scans a block into a batch whose columns are not decoded yet. */
export function parseCsvBlock(task: CsvTask): Parsed<CsvNotes> {
  const { fields, formats, file, width } = task.layout;
  const { grid, odd } = scanBlock(task, task.layout);
  const bad = odd.find((row) => row.kind !== "short");
  if (bad) throw new WeirError("BAD_ROW", describe(bad, width), { file, line: bad.line });
  const records = new GridRows(grid);
  const columns = formats.map((format, index) => new TextColumn({ records, index }, format));
  return { batch: new Batch(fields, columns, grid.length), notes: { shortRows: odd.map((row) => row.line) } };
}

function describe({ kind, fields }: OddRow, width: number): string {
  if (kind === "long")
    return `this row has ${fields} fields, and the header has ${width}. Quote the field that holds the delimiter.`;
  if (kind === "unclosed quote")
    return `the quote that opens field ${fields + 1} is never closed. Close it, or double it inside a quoted field.`;
  return `field ${fields + 1} has text after its closing quote. Double the quotes inside a quoted field.`;
}
