import { choice, commaList, text, toggle } from "../flag.js";
import { example, verb } from "../verb.js";
import { duplicates, skipMissing } from "./shared-flags.js";

const WIDE = "city,may,june / Oslo,11,16 / Lima,20,18";
const LONG = "city,month,temp / Oslo,may,11 / Oslo,june,16 / Lima,may,20 / Lima,june,18";

export const RESHAPING_VERBS = [
  verb({
    name: "stack",
    summary: "Turns columns into rows: wide to long.",
    flags: {
      columns: commaList("SELECTOR", "The columns to stack. By default the floats, or with --id, all the others."),
      id: commaList("SELECTOR", "The columns to repeat. By default those that are not stacked."),
      key: text("NAME", "The new column of names. By default variable."),
      value: text("NAME", "The new column of values. By default value."),
      order: choice(["row", "column"], "Goes row by row, which is the default, or column by column."),
    },
    memory: "Streams. With --order column it holds every row, and spills past the budget.",
    example: example("stack --id city --key month --value temp", WIDE, LONG),
    build: async (_, options) => (await import("../../transforms/stack.js")).stack(options),
  }),
  verb({
    name: "unstack",
    summary: "Turns rows into columns: long to wide.",
    details: "Rows and new columns come in order of first appearance.",
    flags: {
      id: commaList("SELECTOR", "The columns that tell rows apart. By default all the others."),
      key: commaList("SELECTOR", "The columns whose values name the new columns. By default variable."),
      value: commaList("SELECTOR", "The columns that fill the new ones. By default value."),
      agg: text(
        "AGGREGATE",
        "Combines the values of one cell: a name such as sum, or an expression. Without it, a second value fails.",
      ),
      skipMissing,
      fill: text("VALUE", "The value of a cell that no row gives."),
      allowMissing: toggle("Puts a missing key in a column called missing."),
      sort: toggle("Sorts the rows and the new columns."),
      name: text("TEMPLATE", "The names of the new columns, as in {value}_{key}."),
    },
    memory: "Holds every cell, and spills past the budget.",
    example: example("unstack --key month --value temp", LONG, WIDE),
    build: async (_, options) => (await import("../../transforms/unstack/unstack.js")).unstack(options),
  }),
  verb({
    name: "explode",
    argument: { value: "SELECTOR" },
    summary: "Gives one row for each item of a list.",
    flags: {
      split: text("TEXT", "Makes the list by splitting text at this."),
      keepEmpty: toggle("Gives an empty list one row, with a missing value."),
    },
    memory: "Streams.",
    example: example(
      "explode tags --split '|'",
      "id,tags / 1,red|blue / 2,green",
      "id,tags / 1,red / 1,blue / 2,green",
    ),
    build: async (columns, options) => (await import("../../transforms/explode.js")).explode(columns, options),
  }),
  verb({
    name: "transpose",
    summary: "Swaps rows and columns.",
    flags: { key: text("COLUMN", "The column whose values become the names. By default the first."), duplicates },
    memory: "Holds every row. It cannot spill, and fails past the budget.",
    example: example("transpose", WIDE, "city,Oslo,Lima / may,11,20 / june,16,18"),
    build: async (_, options) => (await import("../../transforms/transpose.js")).transpose(options),
  }),
];
