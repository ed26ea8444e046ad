import { parse, View } from "vega";
import { compile } from "vega-lite";

/** An SVG of `{ job, ratio, target }` for each job: a bar for its ratio, and a tick at its target. */
export async function ratioChart(values) {
  const x = { type: "quantitative", title: "weir's time over that of the faster of DuckDB and Polars (tick: target)" };
  const { spec } = compile({
    data: { values },
    width: 440,
    background: "white",
    config: { aria: false },
    encoding: { y: { field: "job", type: "nominal", sort: null, title: null, axis: { labelLimit: 240 } } },
    layer: [
      {
        mark: "bar",
        encoding: {
          x: { ...x, field: "ratio" },
          color: { condition: { test: "datum.ratio <= 1", value: "#4c78a8" }, value: "#e69f00" },
        },
      },
      { mark: { type: "tick", color: "black", thickness: 2 }, encoding: { x: { ...x, field: "target" } } },
      { mark: { type: "text", align: "left", x: 448 }, encoding: { text: { field: "ratio", format: ".2f" } } },
    ],
  });
  const svg = await new View(parse(spec), { renderer: "none" }).toSVG();
  // The title stands for the whole picture, so its parts need no roles.
  return svg
    .replaceAll(/ (role|aria-roledescription)="[^"]*"/g, "")
    .replace(/^<svg[^>]*>/, `$&<title>${x.title}</title>`);
}
