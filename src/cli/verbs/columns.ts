import { choice, commaList, list, text, toggle } from "../flag.js";
import { example, verb } from "../verb.js";
import { duplicates, skipMissing, windowKeys } from "./shared-flags.js";

const WEATHER = "city,rain,temp_max,temp_min / Oslo,2.5,9,4 / Lima,0,24,17";

export const COLUMN_VERBS = [
  verb({
    name: "select",
    argument: { value: "SELECTOR" },
    summary: "Keeps the chosen columns, in the order given.",
    flags: {},
    memory: "Streams.",
    example: example("select '/^temp/, city'", WEATHER, "temp_max,temp_min,city / 9,4,Oslo / 24,17,Lima"),
    build: async (columns) => (await import("../../transforms/select.js")).select(columns),
  }),
  verb({
    name: "drop",
    argument: { value: "SELECTOR" },
    summary: "Drops the chosen columns.",
    flags: {},
    memory: "Streams.",
    example: example("drop rain:temp_max", WEATHER, "city,temp_min / Oslo,4 / Lima,17"),
    build: async (columns) => (await import("../../transforms/drop.js")).drop(columns),
  }),
  verb({
    name: "rename",
    argument: { value: "'NEW = OLD, ...'" },
    summary: "Renames columns.",
    flags: { duplicates },
    memory: "Streams.",
    example: example(
      "rename 'high = temp_max, low = temp_min'",
      WEATHER,
      "city,rain,high,low / Oslo,2.5,9,4 / Lima,0,24,17",
    ),
    build: async (names, options) => (await import("../../transforms/rename.js")).rename(names, options),
  }),
  verb({
    name: "derive",
    argument: { value: "'NAME = EXPRESSION, ...'" },
    summary: "Adds or replaces columns.",
    details: "Every row is kept, in order.",
    flags: {
      by: windowKeys,
      where: text("EXPRESSION", "Assigns in these rows only. The others keep their value, or get missing."),
      only: toggle("Keeps only the derived columns."),
      skipMissing,
    },
    memory: "Streams. With an aggregate, or a window that looks ahead, it holds the rows, and spills past the budget.",
    example: example(
      "derive 'share = n / sum(n)' --by city",
      "city,n / Oslo,1 / Lima,2 / Oslo,3 / Lima,8",
      "city,n,share / Oslo,1,0.25 / Lima,2,0.2 / Oslo,3,0.75 / Lima,8,0.8",
    ),
    build: async (assignments, options) => (await import("../../transforms/derive.js")).derive(assignments, options),
  }),
  verb({
    name: "fill",
    argument: { value: "SELECTOR" },
    summary: "Replaces missing values.",
    flags: {
      value: text("VALUE", "Fills with this, read in the type of the column."),
      down: toggle("Fills with the last value above."),
      by: commaList("SELECTOR", "Fills down within each group."),
    },
    memory: "Streams. With --by it holds a value for each key, and spills past the budget.",
    example: example("fill city --down", "city,temp / Oslo,4 / ,7 / Lima,19", "city,temp / Oslo,4 / Oslo,7 / Lima,19"),
    build: async (columns, options) => (await import("../../transforms/fill/fill.js")).fill(columns, options),
  }),
  verb({
    name: "categorize",
    argument: { value: "SELECTOR" },
    summary: "Makes columns categorical.",
    details: "A categorical sorts by its levels, and keeps them through every verb, and in Arrow and Parquet.",
    flags: {
      levels: list("A,B", "The levels, in order. By default the sorted distinct values."),
      ordered: toggle("Lets <, min and max go by that order."),
      unknown: choice(["error", "missing"], "What a value that is not a level does. By default it fails."),
    },
    memory: "Streams with --levels. Without, it holds every row, and spills past the budget.",
    example: example("categorize size --levels S,M,L --ordered then sort size", "size / M / L / S", "size / S / M / L"),
    build: async (columns, options) => (await import("../../transforms/categorize.js")).categorize(columns, options),
  }),
];
