import { binOf } from "../../../columns/dictionary/cut.js";
import { MILLIS_PER_DAY } from "../../../columns/types/calendar/days.js";
import { binEdges, usualBins } from "../bins.js";
import { type Canvas, type Chart, DESCRIPTION, tipOf } from "../canvas.js";
import { colorCategories } from "../categories.js";
import { counted, valueLabel } from "../labels.js";
import { type Dimension, floatsIn, type PlotData, type Points } from "../plot-data.js";
import { textBars } from "../text-bars.js";

const MOST_BINS = 50;
/** Round edges can add half as many bins again, which still fit a screen. */
const MOST_LINES = 14;

/** Counts of all rows in equal bins, with the colours stacked. */
export function histogramChart(data: PlotData, canvas: Canvas): Chart {
  const { x, color, bins } = binned(data, MOST_BINS);
  return {
    ...canvas.size,
    data: { values: stackedBins(bins, color) },
    mark: { type: "rect", stroke: "white", strokeWidth: bins.length * 4 > canvas.width ? 0 : 0.5 },
    encoding: {
      x: { ...canvas.position("x", x, "start"), scale: { ...canvas.position("x", x).scale, nice: false } },
      x2: { field: "end" },
      y: canvas.amount("top", "count", true),
      y2: { field: "bottom" },
      color: canvas.color(color),
      description: DESCRIPTION,
    },
  };
}

/** One histogram after another, a line for each bin. */
export function histogramText(data: PlotData): string {
  const { x, color, bins } = binned(data, MOST_LINES);
  const lead = (text: string) => (color.name === undefined ? [] : [text]);
  const bars = color.labels.flatMap((group, code) =>
    bins.map(({ label, counts }) => ({ labels: [...lead(group), label], value: counts[code] })),
  );
  return textBars(data.options, [...lead(color.name ?? ""), x.name ?? "", "count"], bars);
}

interface Bin {
  readonly label: string;
  /** The bin's extent on the axis. */
  readonly start: number;
  readonly end: number;
  /** The count for each colour. */
  readonly counts: Float64Array;
}

/** Bins the points along one axis. A gradient of colours counts as one. */
export function binsOf(
  points: Points,
  channel: "x" | "y",
  { type }: Dimension,
  color: Dimension,
  wanted: number,
): Bin[] {
  const edges = binEdges(points.extents[channel], type, wanted);
  const colors = color.labels?.length ?? 1;
  const counts = edges.slice(1).map(() => new Float64Array(colors));
  for (const batch of points.store.batches()) {
    const values = floatsIn(batch, channel);
    const codes = floatsIn(batch, "color");
    for (let row = 0; row < values.length; row++) counts[binOf(edges, values[row])][colors === 1 ? 0 : codes[row]]++;
  }
  const unit = type === "date" ? MILLIS_PER_DAY : type === "int" || type === "bool" ? 1 : 0;
  return counts.map((counts, bin) => {
    const [start, end] = [edges[bin], edges[bin + 1]];
    if (end - start !== unit)
      return { label: `[${valueLabel(type, start)}, ${valueLabel(type, end)})`, start, end, counts };
    // A bin of one whole number or one day is centred on it.
    return { label: valueLabel(type, start), start: start - unit / 2, end: end - unit / 2, counts };
  });
}

/** A rectangle for each colour in each bin. */
export function stackedBins(bins: readonly Bin[], color: Dimension): object[] {
  return bins.flatMap(({ label, start, end, counts }) => {
    let top = 0;
    return [...counts.entries()].flatMap(([code, count]) => {
      top += count;
      const tip = tipOf({ color }, { color: code }, label, `count: ${counted(count)}`);
      return count === 0 ? [] : { start, end, bottom: top - count, top, color: code, tip };
    });
  });
}

function binned(data: PlotData, most: number) {
  const x = data.quantity(data.options.x);
  const color = colorCategories(data);
  const points = data.points({ x, color });
  return { x, color, bins: binsOf(points, "x", x, color, data.options.bins ?? usualBins(points.store.rows, most)) };
}
