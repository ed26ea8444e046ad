import { sample } from "../../../transforms/index.js";
import { usualBins } from "../bins.js";
import { type Canvas, type Chart, DESCRIPTION, tipOf } from "../canvas.js";
import { pointAxis, pointColors } from "../categories.js";
import { counted } from "../labels.js";
import { type Channels, channelsOf, type Dimension, type PlotData, type Points, UNUSED } from "../plot-data.js";
import { binsOf, stackedBins } from "./histogram.js";

const MOST_POINTS = 5000;
const MOST_BINS = 40;
/** The depth of a histogram beside the points, in pixels. */
const MARGIN = 70;

/** A point for each row, or for a sample of them. */
export function scatterChart(data: PlotData, canvas: Canvas): Chart {
  const x = pointAxis(data, data.options.x);
  const y = pointAxis(data, data.options.y);
  const dimensions = { x, y, color: pointColors(data) };
  return cloud(data, canvas, dimensions, data.points(dimensions));
}

/** A scatter plot with a histogram of each axis beside it. The histograms count every row, sampled or not. */
export function marginalChart(data: PlotData, canvas: Canvas): Chart {
  const dimensions = {
    x: data.quantity(data.options.x),
    y: data.quantity(data.options.y),
    color: pointColors(data),
  };
  const points = data.points(dimensions);
  const color = dimensions.color.labels ? dimensions.color : UNUSED;
  const wanted = data.options.bins ?? usualBins(points.store.rows * 2, MOST_BINS);
  const binsAlong = (channel: "x" | "y") => binsOf(points, channel, dimensions[channel], color, wanted);
  const bins = { x: binsAlong("x"), y: binsAlong("y") };
  const main = cloud(data, canvas, dimensions, points, " The histograms count them all");
  const spanning = (channel: "x" | "y") => {
    const encoding = main.encoding[channel];
    const all = bins[channel];
    const domain = all.length === 0 ? undefined : [all[0].start, all[all.length - 1].end];
    return { ...encoding, scale: { ...encoding.scale, domain, nice: false } };
  };
  const axes = { x: spanning("x"), y: spanning("y") };
  const margin = (along: "x" | "y", out: "x" | "y"): Chart => ({
    ...canvas.size,
    [out === "x" ? "width" : "height"]: MARGIN,
    data: { values: stackedBins(bins[along], color) },
    mark: { type: "rect", stroke: "white", strokeWidth: 0.5 },
    encoding: {
      [along]: { ...axes[along], field: "start", axis: null },
      [`${along}2`]: { field: "end" },
      [out]: { field: "top", type: "quantitative", axis: null, scale: { nice: false } },
      [`${out}2`]: { field: "bottom" },
      color: color === UNUSED ? canvas.color(color) : main.encoding.color,
      description: DESCRIPTION,
    },
  });
  const below = [{ ...main, encoding: { ...main.encoding, ...axes } }, margin("y", "x")];
  return { spacing: 6, bounds: "flush", vconcat: [margin("x", "y"), { spacing: 6, bounds: "flush", hconcat: below }] };
}

function cloud(data: PlotData, canvas: Canvas, { x, y, color }: Channels<Dimension>, { store }: Points, more = "") {
  // The seed is fixed, so that the same input gives the same plot.
  const rows = data.summary(sample({ n: MOST_POINTS, seed: 1 }), store.batches());
  if (rows.length < store.rows)
    data.notes.push(`A random sample of ${counted(rows.length)} of ${counted(store.rows)} rows${more && `.${more}`}`);
  const at = channelsOf(rows);
  const values = Array.from({ length: rows.length }, (_, row) => {
    const point = { x: at.x[row], y: at.y[row], color: at.color[row] };
    return { ...point, tip: tipOf({ x, y, color }, point) };
  });
  const padded = (channel: "x" | "y", dimension: Dimension) => {
    const encoding = canvas.position(channel, dimension);
    return dimension.labels ? encoding : { ...encoding, scale: { ...encoding.scale, nice: false, padding: 12 } };
  };
  const isDense = rows.length > 1000;
  return {
    ...canvas.size,
    data: { values },
    mark: { type: "circle" as const, size: isDense ? 14 : 40, opacity: isDense && color.labels ? 0.5 : 0.75 },
    encoding: { x: padded("x", x), y: padded("y", y), color: canvas.color(color), description: DESCRIPTION },
  };
}
