import { oneOf } from "../../errors/options.js";
import { PLOT_KINDS } from "../../sinks/plot/options.js";
import { chosen, commaList, integer, spellingsOf, text, wrongCall } from "../flag.js";
import { writeOptionsFor } from "../output.js";
import { isTerminal, STDOUT, screenOf } from "../terminal.js";
import { example, verb } from "../verb.js";
import { PLOT_FORMATS, WRITING } from "../writing-flags.js";

export const OUTPUT_VERBS = [
  verb({
    name: "split",
    argument: { value: "PATH", isOutput: true },
    summary: "Writes a file for each key, or a number of files.",
    details:
      "In the path, {name} stands for the value of a column, and {} for the whole key or the number of the file. " +
      "The extension picks the format. A key never leads out of the folder: a character such as / is written as %2F, " +
      "a missing key as @missing and an empty one as @empty, and a name that is taken gets ~2. " +
      "No file appears until all are whole. No verb can follow this one.",
    flags: {
      by: commaList("SELECTOR", "The key. By default the columns that the path names."),
      n: integer("Writes this many files, and chooses a row's by the hash of its key.", 1),
    },
    memory: "Holds every row, and spills past the budget. One file is open at a time.",
    example: {
      ...example("", "city,temp / Oslo,4 / Lima,19 / Oslo,7", "out/Lima.csv / out/Oslo.csv"),
      command: "weir split 'out/{city}.csv' in.csv && ls out/*",
    },
    async build(path, options, { writing: { output, ...writing } }) {
      if (output !== undefined) throw wrongCall("split names its own files, so it takes no -o.");
      const { split } = await import("../../sinks/split/split.js");
      return split(path, { ...writeOptionsFor(path, writing), ...options });
    },
  }),
  verb({
    name: "plot",
    argument: { value: "KIND", choices: PLOT_KINDS },
    summary: "Draws a chart.",
    details:
      `The kind is one of ${PLOT_KINDS.join(", ")}. ` +
      "-o names a .svg or .html file, or --to names svg or html; both need the packages vega and vega-lite. " +
      "Otherwise histogram and bar draw as text. No verb can follow this one.",
    flags: {
      x: text("COLUMN", "The column along the x axis. For corr, a selector."),
      y: text("COLUMN", "The column along the y axis."),
      color: text("COLUMN", "The column whose values get a colour each."),
      title: text("TEXT", "The title."),
      width: integer("In pixels, or for text, in characters.", 1),
      height: integer("In pixels.", 1),
      bins: integer("About how many bins histogram and marginal use.", 1),
    },
    memory: "Holds a summary or a sample of the rows, and spills past the budget.",
    example: example(
      "plot bar -x weather --width 30",
      "weather / sun / rain / sun / sun",
      "weather  count / rain         1  ████▋ / sun          3  ██████████████",
    ),
    async build(kind, options, { writing: { output, to = output === undefined ? "text" : undefined, ...others } }) {
      const misplaced = Object.entries(WRITING).find(([option]) => option in others);
      if (misplaced) throw wrongCall(`plot has no use for ${spellingsOf(...misplaced)[0]}.`);
      const fitsScreen = to === "text" && output === undefined && isTerminal(STDOUT);
      const { plot } = await import("../../sinks/plot/plot.js");
      return plot(chosen("the kind of plot", kind, PLOT_KINDS), {
        ...(fitsScreen && { width: Math.max(20, screenOf(process.stdout).width) }),
        ...options,
        to: to === undefined ? to : oneOf("--to, for a plot,", to, PLOT_FORMATS),
        output: output ?? "-",
      });
    },
  }),
];
