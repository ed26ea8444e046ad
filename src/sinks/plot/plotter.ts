import type { Context } from "../../stream/context/context.js";
import type { Operator } from "../../stream/operator.js";
import { prepareWidths } from "../table/text-width.js";
import { Canvas, type Chart } from "./canvas.js";
import { barChart, barText } from "./charts/bar.js";
import { boxChart } from "./charts/box.js";
import { corrChart, corrColumns } from "./charts/corr.js";
import { densityChart } from "./charts/density.js";
import { histogramChart, histogramText } from "./charts/histogram.js";
import { lineChart } from "./charts/line.js";
import { marginalChart, scatterChart } from "./charts/scatter.js";
import type { PlotKind, PlotOptions } from "./options.js";
import { PlotData } from "./plot-data.js";
import { htmlPage, loadRenderer } from "./render.js";

const CHARTS: Readonly<Record<PlotKind, (data: PlotData, canvas: Canvas) => Chart>> = {
  histogram: histogramChart,
  bar: barChart,
  line: lineChart,
  scatter: scatterChart,
  box: boxChart,
  density: densityChart,
  marginal: marginalChart,
  corr: corrChart,
};

/** Keeps a plot's columns, and draws at the end. A missing package is reported before any row is read. */
export async function openPlotter(
  kind: PlotKind,
  options: PlotOptions,
  context: Context,
): Promise<Operator<Uint8Array>> {
  const render = options.to === "text" ? undefined : await loadRenderer();
  await prepareWidths();
  const data = new PlotData(options, context);

  async function draw(): Promise<string> {
    if (render === undefined) return kind === "bar" ? barText(data) : histogramText(data);
    const canvas = new Canvas(options);
    const chart = CHARTS[kind](data, canvas);
    const svg = await render(canvas.finish(chart, data));
    return options.to === "html" ? htmlPage(svg, options.title ?? `${kind} ${data.named.join(", ")}`) : svg;
  }

  return {
    push(batch) {
      data.add(batch, kind === "corr" ? corrColumns(options.x, batch) : undefined);
      return [];
    },
    complete: async () => [Buffer.from(await draw())],
  };
}
