import { groupBy } from "../../../transforms/index.js";
import { type Canvas, type Chart, DESCRIPTION, tipOf } from "../canvas.js";
import { axisCategories, colorCategories } from "../categories.js";
import { counted, valueLabel } from "../labels.js";
import { channelsOf, floatsIn, fractionOf, type PlotData, type Points } from "../plot-data.js";

interface Box {
  readonly x: number;
  readonly color: number;
  readonly rows: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  /** The ends of the whiskers: the furthest values within one and a half boxes' length of the box. */
  low: number;
  high: number;
  /** The values beyond them, by the pixel that they fall on. */
  readonly outliers: Map<number, number>;
}

const WIDEST_STEP = 110;

/** Tukey's boxes of y for each value of x, from exact quartiles. If only x holds numbers, the two change places. */
export function boxChart(data: PlotData, canvas: Canvas): Chart {
  const { options } = data;
  const isSwapped = options.y === undefined || (data.isQuantity(options.x) && !data.isQuantity(options.y));
  const [groups, values] = isSwapped ? [options.y, options.x] : [options.x, options.y];
  const y = data.quantity(values);
  const x = axisCategories(data, groups ?? options.color);
  const color = colorCategories(data);
  const boxes = boxesOf(data, data.points({ x, y, color }), color.labels.length, canvas.height);
  const isDodged = new Set(boxes.map((box) => box.x)).size < boxes.length;
  canvas.fit(x.labels.length, isDodged ? Math.max(WIDEST_STEP, 40 * color.labels.length) : WIDEST_STEP);

  const described = boxes.map(({ outliers, ...box }) => {
    const facts = (["q1", "median", "q3"] as const).map((name) => `${name}: ${valueLabel(y.type, box[name])}`);
    return { ...box, tip: tipOf({ x, color }, box, ...facts, `count: ${counted(box.rows)}`) };
  });
  const outliers = boxes
    .flatMap((box) => Array.from(box.outliers.values(), (value) => ({ x: box.x, color: box.color, y: value })))
    .map((point) => ({ ...point, tip: tipOf({ x, y }, point) }));
  const along = canvas.position("y", y);
  const at = (field: string) => ({ ...along, field });
  const colors = canvas.color(color);
  const slots = Math.max(1, x.labels.length) * (isDodged ? color.labels.length : 1);
  const size = Math.max(1, (canvas.width / slots) * 0.6);
  const offset = { field: "color", type: "nominal" as const, scale: { domain: [...color.labels.keys()] } };
  return {
    ...canvas.size,
    data: { values: described },
    encoding: { x: canvas.position("x", x), ...(isDodged && { xOffset: offset }) },
    layer: [
      { mark: { type: "rule", color: "#555", aria: false }, encoding: { y: at("low"), y2: { field: "high" } } },
      {
        mark: { type: "bar", size, orient: "vertical" },
        encoding: { y: at("q1"), y2: { field: "q3" }, color: colors, description: DESCRIPTION },
      },
      {
        mark: { type: "tick", size, orient: "horizontal", color: "#222", thickness: 2, opacity: 1, aria: false },
        encoding: { y: at("median") },
      },
      {
        data: { values: outliers },
        mark: { type: "circle", size: 22, opacity: 0.7 },
        encoding: { y: at("y"), color: colors, description: DESCRIPTION },
      },
    ],
  };
}

function boxesOf(data: PlotData, { store, extents }: Points, colors: number, pixels: number): Box[] {
  const quartiles = "rows = count(), q1 = quantile(y, 0.25), median = median(y), q3 = quantile(y, 0.75)";
  const summary = data.summary(groupBy("x, color", quartiles, { sort: true }), store.batches());
  const boxes = new Map<number, Box>();
  for (let row = 0; row < summary.length; row++) {
    const [x, color, rows, q1, median, q3] = summary.names.map((name) => floatsIn(summary, name)[row]);
    boxes.set(x * colors + color, { x, color, rows, q1, median, q3, low: q1, high: q3, outliers: new Map() });
  }
  for (const batch of store.batches()) {
    const { x, y, color } = channelsOf(batch);
    for (let row = 0; row < batch.length; row++) {
      const box = boxes.get(x[row] * colors + color[row]);
      const value = y[row];
      if (box === undefined || (value >= box.low && value <= box.high)) continue;
      const reach = 1.5 * (box.q3 - box.q1);
      if (value < box.q1 - reach || value > box.q3 + reach)
        box.outliers.set(Math.round(fractionOf(value, extents.y) * pixels), value);
      else if (value < box.low) box.low = value;
      else box.high = value;
    }
  }
  return [...boxes.values()];
}
