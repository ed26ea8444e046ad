import { type Canvas, type Chart, DESCRIPTION, tipOf } from "../canvas.js";
import { colorCategories, pointAxis } from "../categories.js";
import { counted } from "../labels.js";
import { channelsOf, fractionOf, type PlotData, type Points } from "../plot-data.js";

interface Point {
  readonly x: number;
  readonly y: number;
  readonly color: number;
  readonly row: number;
}

const MOST_POINTS = 5000;
/** Up to this many points get a dot each. */
const MOST_DOTS = 100;

/** A line for each colour, through its points in order of x. */
export function lineChart(data: PlotData, canvas: Canvas): Chart {
  const x = pointAxis(data, data.options.x);
  const y = data.quantity(data.options.y);
  const color = colorCategories(data, "omit");
  const points = data.points({ x, y, color });
  const { rows } = points.store;
  const kept = rows <= MOST_POINTS ? [...eachPoint(points)] : outline(points, canvas.width);
  if (kept.length < rows) data.notes.push(`Binned from ${counted(rows)} rows, keeping the extremes at each pixel`);
  const values = kept.sort((a, b) => a.x - b.x || a.row - b.row).map((point, order) => ({ ...point, order }));
  const sizes = color.labels.map((_, code) => values.filter((point) => point.color === code).length);
  // A line through one point would not show.
  const dots = values.filter((point) => values.length <= MOST_DOTS || sizes[point.color] === 1);
  return {
    ...canvas.size,
    encoding: { x: canvas.position("x", x), y: canvas.position("y", y), color: canvas.color(color) },
    layer: [
      {
        data: { values },
        mark: { type: "line", strokeWidth: values.length > 500 ? 1 : 2, strokeJoin: "round", aria: false },
        encoding: { order: { field: "order", type: "quantitative" } },
      },
      {
        data: { values: dots.map((dot) => ({ ...dot, tip: tipOf({ x, y, color }, dot) })) },
        mark: { type: "circle", size: 36, opacity: 1 },
        encoding: { description: DESCRIPTION },
      },
    ],
  };
}

function* eachPoint({ store }: Points): Iterable<Point> {
  let row = 0;
  for (const batch of store.batches()) {
    const { x, y, color } = channelsOf(batch);
    for (let i = 0; i < batch.length; i++) yield { x: x[i], y: y[i], color: color[i], row: row++ };
  }
}

/** Each line's first, last, lowest and highest point in each pixel column, which draw as all its points do. */
function outline(points: Points, columns: number): Point[] {
  const kept = new Map<number, Record<"first" | "last" | "lowest" | "highest", Point>>();
  for (const point of eachPoint(points)) {
    const key = point.color * (columns + 1) + Math.floor(fractionOf(point.x, points.extents.x) * columns);
    const ends = kept.get(key);
    if (ends === undefined) {
      kept.set(key, { first: point, last: point, lowest: point, highest: point });
      continue;
    }
    if (point.x < ends.first.x) ends.first = point;
    if (point.x >= ends.last.x) ends.last = point;
    if (point.y < ends.lowest.y) ends.lowest = point;
    if (point.y > ends.highest.y) ends.highest = point;
  }
  return [...new Set([...kept.values()].flatMap((ends) => Object.values(ends)))];
}
