import { rowRange } from "../../columns/arrays/rows.js";
import { Batch, sameNames } from "../../columns/batch/batch.js";
import { columnOrMissing, concatBatches } from "../../columns/batch/concat-batches.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { unpooled } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { type Cell, cellsOf } from "./cells.js";
import { ColumnLayout, counted, GAP, linesOf, sizeOf, stylesFor } from "./column-layout.js";
import { harmless } from "./harmless.js";
import { clipped } from "./text-width.js";

export interface PreviewOptions {
  /** The most characters in a line. */
  readonly width?: number;
  readonly maxRows?: number;
  readonly color?: boolean;
  /** A last line for a table that was not shown whole. */
  readonly hint?: string;
}

/** A table that fits a screen: names, types, the first and last rows, and the size. */
export function previewTable(batch: Batch, options: PreviewOptions = {}): string {
  const preview = new Preview(options);
  preview.add(batch);
  return preview.render();
}

/** Text columns are cut to this width before any column is left out. */
const NARROWEST_TEXT = 20;

/** Keeps, of a stream of any length, only the rows and columns that can be shown. */
export class Preview {
  private readonly width: number;
  private readonly maxRows: number;
  private readonly names = new Set<string>();
  private latestNames: readonly string[] = [];
  private kept = new Batch([], []);
  private rows = 0;
  /** The columns with a missing value if they end as strings, and if not: only then is `NA` missing. */
  private readonly missing = { asString: new Set<string>(), asOther: new Set<string>() };

  constructor(private readonly options: PreviewOptions) {
    this.width = Math.max(20, options.width ?? 80);
    this.maxRows = Math.max(2, options.maxRows ?? 20);
  }

  add(batch: Batch): void {
    if (!sameNames(this.latestNames, batch.names)) for (const name of batch.names) this.names.add(name);
    this.latestNames = batch.names;
    const names = [...this.names].slice(0, Math.ceil(this.width / ("int".length + GAP.length)));
    const columns = names.map((name) => columnOrMissing(batch, name));
    for (const [index, name] of names.entries()) this.noteMissing(name, columns[index]);
    const shown = new Batch(
      names.map((name) => ({ name })),
      columns,
      batch.length,
    );
    this.kept = this.ends(concatBatches([this.kept, this.ends(shown)]));
    this.rows += batch.length;
  }

  render(): string {
    const styles = stylesFor(this.options.color ?? false);
    const isLong = this.rows > this.maxRows;
    const [first, last] = isLong ? [Math.ceil(this.maxRows / 2), Math.floor(this.maxRows / 2)] : [this.rows, 0];
    const rows = this.ends(this.kept, first, last);
    const cells = rows.columns.map(briefCellsOf);
    const layouts = rows.names.map((name, index) => {
      const { type } = rows.columns[index];
      const layout = new ColumnLayout(name, type, styles);
      layout.hasMissing = (type === "string" ? this.missing.asString : this.missing.asOther).has(name);
      layout.measure(cells[index]);
      return layout;
    });
    const fitted = thoseThatFit(layouts, this.width);
    const lines = linesOf(
      fitted.map((layout, index) => {
        const body = layout.render(cells[index]);
        return [...layout.heading(), ...(isLong ? body.toSpliced(first, 0, layout.ellipsis()) : body)];
      }),
    );
    const others = [...this.names].slice(fitted.length);
    const omitted = [
      isLong && counted(this.rows - this.maxRows, "row"),
      others.length > 0 &&
        `${counted(others.length, "column")}: ${others.slice(0, this.width).map(harmless).join(", ")}`,
    ].filter(Boolean);
    const size = sizeOf(this.rows, this.names.size);
    const notes =
      omitted.length === 0 ? [size] : [`${size}; not shown: ${omitted.join(", ")}`, this.options.hint ?? []];
    return [...lines, ...notes.flat().map((note) => styles.faint(clipped(note, this.width)))].join("\n");
  }

  private noteMissing(name: string, column: Column): void {
    const { asString, asOther } = this.missing;
    if (asString.has(name) || column.length === 0) return;
    const hasMissing = validityOf(column)?.includes(0) ?? false;
    const wasAbsent = this.rows > 0 && !this.kept.has(name);
    if (hasMissing || wasAbsent || column.type === "string") asOther.add(name);
    if (wasAbsent || (hasMissing && (!(column instanceof TextColumn) || column.cells.valid?.includes(0))))
      asString.add(name);
  }

  private ends(batch: Batch, first = this.maxRows, last = this.maxRows): Batch {
    if (batch.length <= first + last) return batch;
    return batch.take([...rowRange(0, first), ...rowRange(batch.length - last, batch.length)]);
  }
}

/** The leading columns that fit. The widest texts give way first, and then the last columns. */
function thoseThatFit(layouts: readonly ColumnLayout[], width: number): readonly ColumnLayout[] {
  const fits = (some: readonly ColumnLayout[], limit: number) => {
    for (const layout of some) layout.limit = limit;
    return some.reduce((total, layout) => total + layout.width + GAP.length, -GAP.length) <= width;
  };
  let count = layouts.length;
  while (count > 1 && !fits(layouts.slice(0, count), NARROWEST_TEXT)) count--;
  const shown = layouts.slice(0, count);
  let limit = width;
  while (!fits(shown, limit) && limit > NARROWEST_TEXT) limit--;
  return shown;
}

/** A computed float is rounded, to six decimals or as many significant digits. One that was typed is left as it is. */
function briefCellsOf(column: Column): Cell[] {
  const cells = cellsOf(column);
  if (column.type !== "float" || unpooled(column) instanceof TextColumn) return cells;
  return cells.map((cell) => {
    if (cell === null || !/\.\d{7}/.test(cell)) return cell;
    const value = Number(cell);
    const size = Math.abs(value);
    return size < 1e-4 || size >= 1e21 ? value.toExponential(5) : size < 1 ? value.toPrecision(6) : value.toFixed(6);
  });
}
