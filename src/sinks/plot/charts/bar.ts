import { typeError } from "../../../columns/text/type-errors.js";
import { isTemporal } from "../../../columns/types/index.js";
import { groupBy } from "../../../transforms/index.js";
import { type Canvas, type Chart, DESCRIPTION, tipOf } from "../canvas.js";
import { axisCategories, colorCategories } from "../categories.js";
import { printable, valueLabel } from "../labels.js";
import { channelsOf, type PlotData } from "../plot-data.js";
import { textBars } from "../text-bars.js";

const WIDEST_STEP = 90;

/** A bar for each value of x: the sum of y, or the count of rows. Colours are stacked, in level order from zero. */
export function barChart(data: PlotData, canvas: Canvas): Chart {
  const { x, color, title, totals } = summed(data);
  const values = totals.map((total) => {
    const amount = `${printable(title, 40)}: ${valueLabel("float", total.y)}`;
    return { ...total, tip: tipOf({ x, color }, total, amount) };
  });
  const isWhole = totals.every(({ y }) => Number.isInteger(y));
  canvas.fit(x.labels.length, WIDEST_STEP);
  return {
    ...canvas.size,
    data: { values },
    mark: "bar",
    encoding: {
      x: canvas.position("x", x),
      y: canvas.amount("y", title, isWhole),
      color: canvas.color(color),
      order: { field: "color", type: "quantitative" },
      description: DESCRIPTION,
    },
  };
}

/** A line for each value of x, and within it for each colour. */
export function barText(data: PlotData): string {
  const { x, color, title, totals } = summed(data);
  const isSplit = color.name !== undefined && color.name !== x.name;
  const bars = totals.map((total) => ({
    labels: [x.labels[total.x], ...(isSplit ? [color.labels[total.color]] : [])],
    value: total.y,
  }));
  return textBars(data.options, [x.name ?? "", ...(isSplit ? [color.name] : []), title], bars);
}

function summed(data: PlotData) {
  const y = data.quantity(data.options.y);
  if (y.name !== undefined && isTemporal(y.type))
    throw typeError("sum", y.name, data.store.empty.column(y.name), "a number");
  const x = axisCategories(data, data.options.x, y.name === undefined ? undefined : y);
  const color = colorCategories(data);
  const { store } = data.points({ x, y, color });
  const sums = groupBy("x, color", `y = ${y.name === undefined ? "count()" : "sum(y)"}`, { sort: true });
  const summary = data.summary(sums, store.batches());
  const columns = channelsOf(summary);
  const totals = Array.from(columns.y, (y, row) => ({ x: columns.x[row], y, color: columns.color[row] }));
  const title = y.name === undefined ? "count" : summary.length < store.rows ? `sum of ${y.name}` : y.name;
  return { x, color, title, totals };
}
