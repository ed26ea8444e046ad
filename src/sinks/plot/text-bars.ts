import { clipped, widthOf } from "../table/text-width.js";
import { printable } from "./labels.js";
import type { PlotOptions } from "./options.js";

/** One line of a plot in text: what it stands for, and how much. */
interface TextBar {
  readonly labels: readonly string[];
  readonly value: number;
}

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const GAP = "  ";

/** Draws bars as lines of text, under a header that names each label and then the value. */
export function textBars(
  { title, width = 80 }: PlotOptions,
  header: readonly string[],
  bars: readonly TextBar[],
): string {
  const cells = [
    header.map((name) => printable(name)),
    // A leading label is written once for the lines that share it.
    ...bars.map(({ labels, value }, i) => [
      ...labels.map((label, at) => (at < labels.length - 1 && bars[i - 1]?.labels[at] === label ? "" : label)),
      shortNumber(value),
    ]),
  ];
  const widths = header.map((_, at) => cells.reduce((most, row) => Math.max(most, widthOf(row[at])), 0));
  const room = () => width - widths.reduce((sum, each) => sum + each + GAP.length, 0);
  const widestLabel = () => Math.max(...widths.slice(0, -1));
  // Labels are cut, the widest first, until the bars have a quarter of the line. A value is never cut.
  while (room() < width / 4 && widestLabel() > 8) widths[widths.indexOf(widestLabel())]--;
  const drawn = ["", ...drawBars(bars, Math.max(room(), 4))];
  const lines = cells.map((row, i) => {
    const padded = row.map((cell, at) => {
      const text = clipped(cell, widths[at]);
      const padding = " ".repeat(Math.max(0, widths[at] - widthOf(text)));
      return at === row.length - 1 ? padding + text : text + padding;
    });
    return [...padded, drawn[i]].join(GAP).trimEnd();
  });
  const heading = title === undefined ? [] : [printable(title)];
  return `${[...heading, ...lines].join("\n")}\n`;
}

/** Negative bars go left from zero. Any value but 0 leaves a mark. */
function drawBars(bars: readonly TextBar[], room: number): string[] {
  const values = bars.map(({ value }) => value);
  const finite = values.filter(Number.isFinite);
  const below = finite.reduce((most, value) => Math.max(most, -value), 0);
  const above = finite.reduce((most, value) => Math.max(most, value), 0);
  const perCell = below / room + above / room;
  const zero = below === 0 ? 0 : Math.min(Math.ceil(below / perCell), above === 0 ? room : room - 1);
  return values.map((value) => {
    if (value === 0 || !Number.isFinite(value)) return "";
    if (value < 0) return "▒".repeat(Math.min(zero, Math.max(1, Math.round(-value / perCell)))).padStart(zero);
    const eighths = Math.min(8 * (room - zero), Math.max(1, Math.round((value / perCell) * 8)));
    return " ".repeat(zero) + "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
  });
}

/** Six significant digits, but never fewer than those before the point. */
function shortNumber(value: number): string {
  return String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(6)));
}
