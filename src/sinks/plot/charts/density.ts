import { MILLIS_PER_DAY } from "../../../columns/types/calendar/days.js";
import { isTemporal } from "../../../columns/types/index.js";
import { groupBy } from "../../../transforms/index.js";
import type { Canvas, Chart } from "../canvas.js";
import { colorCategories } from "../categories.js";
import { channelsOf, type Extent, floatsIn, fractionOf, type PlotData, type Points } from "../plot-data.js";

const STEPS = 512;

/** A Gaussian kernel density for each colour, from all rows binned on a fine grid. The area under each curve is 1. */
export function densityChart(data: PlotData, canvas: Canvas): Chart {
  const x = data.quantity(data.options.x);
  const color = colorCategories(data);
  const points = data.points({ x, color });
  const bandwidths = bandwidthsOf(data, points, x.type === "date" ? MILLIS_PER_DAY : 1);
  const tail = 3 * Math.max(0, ...bandwidths.values());
  const grid = { min: points.extents.x.min - tail, max: points.extents.x.max + tail };
  const step = grid.max / STEPS - grid.min / STEPS;
  const weights = gridWeights(points, grid, color.labels.length);
  // Dates and times are placed in milliseconds, but their density is per day or per second.
  const unit = x.type === "date" ? MILLIS_PER_DAY : isTemporal(x.type) ? 1000 : 1;
  const values = [...bandwidths].flatMap(([code, bandwidth]) =>
    Array.from(smoothed(weights[code], bandwidth / step), (share, i) => ({
      x: grid.min + i * step,
      y: (share / step) * unit,
      color: code,
    })),
  );
  const along = canvas.position("x", x);
  return {
    ...canvas.size,
    data: { values },
    encoding: {
      x: { ...along, scale: { ...along.scale, nice: false } },
      y: { ...canvas.amount("y", "density"), stack: null },
      color: canvas.color(color),
    },
    layer: [
      { mark: { type: "area", opacity: bandwidths.size > 5 ? 0.08 : 0.25, aria: false } },
      { mark: { type: "line", strokeWidth: 2, aria: false } },
    ],
  };
}

/** Silverman's rule of thumb for each colour. Values that are all the same get a narrow bump. */
function bandwidthsOf(data: PlotData, { store, extents }: Points, unit: number): Map<number, number> {
  const spreads = "rows = count(), std = std(x) ?? 0, iqr = quantile(x, 0.75) - quantile(x, 0.25)";
  const summary = data.summary(groupBy("color", spreads, { sort: true }), store.batches());
  const [colors, rows, stds, iqrs] = summary.names.map((name) => floatsIn(summary, name));
  const { min, max } = extents.x;
  const fallback = max / 50 - min / 50 || Math.max(unit, Math.abs(max) * 1e-12);
  const spread = (i: number) => Math.min(stds[i], iqrs[i] / 1.34) || stds[i] || fallback;
  // Rounding keeps the last digits of a deviation, which vary with batch size, out of the drawing.
  const bandwidth = (i: number) => Number((0.9 * spread(i) * rows[i] ** -0.2).toPrecision(4));
  return new Map(Array.from(colors, (color, i) => [color, bandwidth(i)]));
}

/** Each row's weight is shared between the grid points on either side of it. */
function gridWeights({ store }: Points, grid: Extent, colors: number): Float64Array[] {
  const weights = Array.from({ length: colors }, () => new Float64Array(STEPS + 1));
  for (const batch of store.batches()) {
    const { x, color } = channelsOf(batch);
    for (let row = 0; row < batch.length; row++) {
      const place = fractionOf(x[row], grid) * STEPS;
      const left = Math.min(Math.floor(place), STEPS - 1);
      weights[color[row]][left] += left + 1 - place;
      weights[color[row]][left + 1] += place - left;
    }
  }
  return weights;
}

/** Blurs weights by a Gaussian of `bandwidth` steps, and scales them to a sum of 1. */
function smoothed(weights: Float64Array, bandwidth: number): Float64Array {
  const kernel = weights.map((_, distance) => (distance === 0 ? 1 : Math.exp(-0.5 * (distance / bandwidth) ** 2)));
  const blurred = weights.map((_, i) => weights.reduce((sum, weight, j) => sum + weight * kernel[Math.abs(i - j)], 0));
  const total = blurred.reduce((sum, value) => sum + value, 0);
  return blurred.map((value) => value / total);
}
