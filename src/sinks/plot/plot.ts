import { Sink } from "../../stream/node/sink.js";
import { Stage } from "../../stream/node/stage.js";
import type { Plan } from "../../stream/operator.js";
import { openOutput, type Target } from "../output.js";
import { checkPlot, type PlotKind, type PlotOptions } from "./options.js";

/**
 * Draws the rows as SVG, as an HTML page or as text. With `output` it is a sink; without, a stage that gives bytes.
 * SVG and HTML need the packages `vega` and `vega-lite`.
 *
 * @example
 * await pipeline(readCsv("iris.csv"), plot("box", { x: "species", y: "petal_length", output: "petals.svg" }));
 */
export function plot(kind: PlotKind, options: PlotOptions & { readonly output: Target }): Sink;
export function plot(kind: PlotKind, options?: PlotOptions & { readonly output?: undefined }): Stage<Uint8Array>;
export function plot(kind: PlotKind, options: PlotOptions): Sink | Stage<Uint8Array>;
export function plot(kind: PlotKind, options: PlotOptions = {}): Sink | Stage<Uint8Array> {
  const to = checkPlot(kind, options);
  const { output, ...rest } = options;
  const settings = { ...rest, to };
  const format: Plan<Uint8Array> = {
    verb: "plot",
    args: [kind, settings],
    create: async (context) => (await import("./plotter.js")).openPlotter(kind, settings, context),
  };
  if (output === undefined) return new Stage(format, "bytes");
  return new Sink({ format, open: (context) => openOutput(output, context) });
}
