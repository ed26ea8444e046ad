import { oneOf } from "../../errors/options.js";
import { badOption } from "../../errors/weir-error.js";
import { OUTPUT_VERBS, PLOT_FORMATS, PLOT_KINDS } from "../../verbs/outputs.js";
import { chosen, spellingsOf } from "../flags/flag.js";
import { WRITING, writeOptionsFor } from "../flags/writing-flags.js";
import { isTerminal, STDOUT, screenOf } from "../terminal/terminal.js";
import { verbFrom } from "./verb.js";

export const SPLIT = verbFrom(
  "split",
  OUTPUT_VERBS.split,
  async (path, options, { writing: { output, ...writing } }) => {
    if (output !== undefined) throw badOption("split names its own files, so it takes no -o.");
    const { split } = await import("../../sinks/split/split.js");
    return split(path, { ...writeOptionsFor(path, writing), ...options });
  },
);

export const PLOT = verbFrom("plot", OUTPUT_VERBS.plot, async (kind, options, { writing }) => {
  const { output, to = output === undefined ? "text" : undefined, ...others } = writing;
  const misplaced = Object.entries(WRITING).find(([option]) => option in others);
  if (misplaced) throw badOption(`plot has no use for ${spellingsOf(...misplaced)[0]}.`);
  const fitsScreen = to === "text" && output === undefined && isTerminal(STDOUT);
  const { plot } = await import("../../sinks/plot/plot.js");
  return plot(chosen("the kind of plot", kind, PLOT_KINDS), {
    ...(fitsScreen && { width: Math.max(20, screenOf(process.stdout).width) }),
    ...options,
    to: to === undefined ? to : oneOf("--to, for a plot,", to, PLOT_FORMATS),
    output: output ?? "-",
  });
});
