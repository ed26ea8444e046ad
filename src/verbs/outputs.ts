import { type Descriptions, example } from "./description.js";

export const PLOT_KINDS = ["histogram", "bar", "line", "scatter", "box", "density", "marginal", "corr"] as const;
export const PLOT_FORMATS = ["svg", "html", "text"] as const;

export const OUTPUT_VERBS = {
  split: {
    argument: { kind: "output", value: "PATH" },
    summary: "Writes a file for each key, or a number of files.",
    details:
      "In the path, {name} stands for the value of a column, and {} for the whole key or the number of the file. " +
      "The extension picks the format. A key never leads out of the folder: a character such as / is written as %2F, " +
      "a missing key as @missing and an empty one as @empty, and a name that is taken gets ~2. " +
      "No file appears until all are whole. No verb can follow this one.",
    options: {
      by: { kind: "commaList", value: "SELECTOR", help: "The key. By default the columns that the path names." },
      n: { kind: "integer", least: 1, help: "Writes this many files, and chooses a row's by the hash of its key." },
    },
    memory: "Holds every row, and spills past the budget. One file is open at a time.",
    example: {
      ...example("", "city,temp / Oslo,4 / Lima,19 / Oslo,7", "out/Lima.csv / out/Oslo.csv"),
      command: "weir split 'out/{city}.csv' in.csv && ls out/*",
    },
  },
  plot: {
    argument: { kind: "text", value: "KIND", choices: PLOT_KINDS },
    summary: "Draws a chart.",
    details:
      `The kind is one of ${PLOT_KINDS.join(", ")}. ` +
      "-o names a .svg or .html file, or --to names svg or html; both need the packages vega and vega-lite. " +
      "Otherwise histogram and bar draw as text. No verb can follow this one.",
    options: {
      x: { kind: "text", value: "COLUMN", help: "The column along the x axis. For corr, a selector." },
      y: { kind: "text", value: "COLUMN", help: "The column along the y axis." },
      color: { kind: "text", value: "COLUMN", help: "The column whose values get a colour each." },
      title: { kind: "text", value: "TEXT", help: "The title." },
      width: { kind: "integer", least: 20, most: 10_000, help: "In pixels, or for text, in characters." },
      height: { kind: "integer", least: 20, most: 10_000, help: "In pixels." },
      bins: { kind: "integer", least: 1, most: 1000, help: "About how many bins histogram and marginal use." },
      // The command fills these two from its writing flags.
      to: { kind: "choice", choices: PLOT_FORMATS },
      output: { kind: "object" },
    },
    memory: "Holds a summary or a sample of the rows, and spills past the budget.",
    example: example(
      "plot bar -x weather --width 30",
      "weather / sun / rain / sun / sun",
      "weather  count / rain         1  ████▋ / sun          3  ██████████████",
    ),
  },
} as const satisfies Descriptions;
