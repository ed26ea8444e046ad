import { dataType } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import type { Cell } from "./cells.js";
import { harmless } from "./harmless.js";
import { clipped, widthOf } from "./text-width.js";

type Style = (text: string) => string;

interface Styles {
  readonly strong: Style;
  readonly faint: Style;
}

export function stylesFor(color: boolean): Styles {
  const style = (code: number) => (text: string) => (color && text ? `\x1b[${code}m${text}\x1b[22m` : text);
  return { strong: style(1), faint: style(2) };
}

export const GAP = "  ";

const MISSING = "null";

/** A longer cell sticks out of its column, since one huge cell must not pad every other row to its size. */
const WIDEST_COLUMN = 200;

/** One column of an aligned table. It measures all its cells first, and then pads each. */
export class ColumnLayout {
  readonly name: string;
  readonly isRightAligned: boolean;
  hasMissing = false;
  /** The width beyond which text is cut. */
  limit = Number.POSITIVE_INFINITY;
  /** The widest cell, or for numbers, the widest part before the decimal point. */
  private before = 0;
  private after = 0;

  constructor(
    name: string,
    private readonly type: TypeName,
    private readonly styles: Styles,
  ) {
    this.name = harmless(name);
    this.isRightAligned = dataType(type).align === "right";
  }

  measure(cells: readonly Cell[]): void {
    for (const cell of cells) {
      const text = shown(cell).slice(0, WIDEST_COLUMN * 4);
      const after = this.fractionOf(cell);
      this.hasMissing ||= cell === null;
      this.before = Math.max(this.before, widthOf(text) - after);
      this.after = Math.max(this.after, after);
    }
  }

  get width(): number {
    const text = Math.max(widthOf(this.name), this.before + this.after);
    const whole = Math.max(this.label.length, this.isRightAligned ? this.before + this.after : 0);
    return Math.max(whole, Math.min(text, this.limit, WIDEST_COLUMN));
  }

  /** The name, the type and a rule. */
  heading(): string[] {
    const { strong, faint } = this.styles;
    const { width } = this;
    return [this.padded(this.name, width, strong), this.padded(this.label, width, faint), faint("─".repeat(width))];
  }

  /** Numbers line up at their decimal points. */
  render(cells: readonly Cell[]): string[] {
    const { width, after, styles } = this;
    return cells.map((cell) => {
      const spare = after - this.fractionOf(cell);
      return this.padded(shown(cell), width - spare, cell === null ? styles.faint : undefined) + " ".repeat(spare);
    });
  }

  /** The cell that stands for the rows that are left out. */
  ellipsis(): string {
    return this.padded("⋮", this.width - this.after, this.styles.faint) + " ".repeat(this.after);
  }

  private get label(): string {
    return this.hasMissing && this.type !== "null" ? `${this.type}?` : this.type;
  }

  /** The width of a cell from its decimal point or exponent on. */
  private fractionOf(cell: Cell): number {
    const point = this.type === "float" && cell !== null ? cell.search(/[.eE]/) : -1;
    return cell === null || point < 0 ? 0 : cell.length - point;
  }

  private padded(text: string, width: number, style: Style = (plain) => plain): string {
    const fitted = Number.isFinite(this.limit) ? clipped(text, width) : text;
    const padding = " ".repeat(Math.max(0, width - widthOf(fitted.slice(0, WIDEST_COLUMN * 4))));
    return this.isRightAligned ? padding + style(fitted) : style(fitted) + padding;
  }
}

/** A string that would pass for a missing cell, or for itself without the spaces at its ends, is quoted. */
function shown(cell: Cell): string {
  return cell === null ? MISSING : cell === MISSING || cell === "" || cell.trim() !== cell ? `"${cell}"` : cell;
}

/** Lines, from the padded cells of each column. */
export function linesOf(columns: readonly (readonly string[])[]): string[] {
  return (columns[0] ?? []).map((_, row) =>
    columns
      .map((cells) => cells[row])
      .join(GAP)
      .trimEnd(),
  );
}

/** As in `1,204 rows × 1 column`. */
export function sizeOf(rows: number, columns: number): string {
  return `${counted(rows, "row")} × ${counted(columns, "column")}`;
}

export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}
