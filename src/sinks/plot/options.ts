import { extname } from "node:path";
import { advise } from "../../errors/advice.js";
import { oneOf } from "../../errors/options.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import { checkCall } from "../../verbs/check-call.js";
import { type PLOT_FORMATS, PLOT_KINDS } from "../../verbs/outputs.js";
import { type Target, targetPath } from "../output.js";

export type PlotKind = (typeof PLOT_KINDS)[number];

export interface PlotOptions {
  /** The column along the x axis. For `corr`, a selector of the columns to compare: by default all that hold numbers. */
  readonly x?: string;
  /** The column along the y axis. `bar` sums it, and counts rows without it. */
  readonly y?: string;
  /** The column whose values get a colour each. */
  readonly color?: string;
  readonly title?: string;
  /** Of the plotting area, in pixels; for text, of a line, in characters. */
  readonly width?: number;
  readonly height?: number;
  /** About how many bins `histogram` and `marginal` use. Their edges are round numbers. */
  readonly bins?: number;
  /** By default what the extension of `output` says, or else `svg`. Only `histogram` and `bar` can be `text`. */
  readonly to?: Format;
  /** Where the plot goes. With it `plot` is a sink; without it, a stage that gives bytes. */
  readonly output?: Target;
}

type Format = (typeof PLOT_FORMATS)[number];

const EXTENSIONS: Readonly<Record<string, Format>> = { ".svg": "svg", ".html": "html", ".htm": "html", ".txt": "text" };

const OF_SOME_KINDS = ["x", "y", "color", "bins"] as const;
type Specific = (typeof OF_SOME_KINDS)[number];

const USES: Readonly<Record<PlotKind, { needs: readonly Specific[]; takes: readonly Specific[] }>> = {
  histogram: { needs: ["x"], takes: ["color", "bins"] },
  bar: { needs: ["x"], takes: ["y", "color"] },
  line: { needs: ["x", "y"], takes: ["color"] },
  scatter: { needs: ["x", "y"], takes: ["color"] },
  box: { needs: [], takes: ["x", "y", "color"] },
  density: { needs: ["x"], takes: ["color"] },
  marginal: { needs: ["x", "y"], takes: ["color", "bins"] },
  corr: { needs: [], takes: ["x"] },
};

/** Refuses a wrong call, and gives the format. */
export function checkPlot(kind: PlotKind, options: PlotOptions): Format {
  const { needs, takes } = USES[oneOf("the kind of plot", kind, PLOT_KINDS)];
  checkCall("plot", options);
  const absent = kind === "box" && options.x === undefined ? ["y" as const] : needs;
  const lacking = absent.filter((name) => options[name] === undefined).map((name) => advise(name, "COLUMN"));
  if (lacking.length > 0) throw badOption(`plot ${kind} needs ${lacking.join(" and ")}.`);
  const usable = [...needs, ...takes];
  const extra = OF_SOME_KINDS.find((name) => options[name] !== undefined && !usable.includes(name));
  if (extra)
    throw badOption(
      `plot ${kind} has no use for ${advise(extra)}. It takes ${usable.map((name) => advise(name)).join(", ")}.`,
    );
  for (const name of ["x", "y", "color", "title"] as const) {
    if (typeof (options[name] ?? "") !== "string") throw badOption(`the ${name} of a plot must be text.`);
  }
  const format = options.to ?? formatOf(options.output);
  if (format === "text" && kind !== "histogram" && kind !== "bar")
    throw badOption(
      `only histogram and bar draw as text. For ${kind}, add ${advise("output", "plot.svg", "plot.html")}, or ${advise("to", "svg")}.`,
    );
  return format;
}

function formatOf(output: Target | undefined): Format {
  const path = (output === undefined ? undefined : targetPath(output)) ?? "";
  const extension = extname(path.toLowerCase().replace(/\.gz$/, ""));
  const format = extension === "" ? "svg" : EXTENSIONS[extension];
  if (format) return format;
  throw badOption(
    `a plot cannot be written as ${quoted(extension)}. Name a .svg, .html or .txt file, or give ${advise("to")}.`,
  );
}
