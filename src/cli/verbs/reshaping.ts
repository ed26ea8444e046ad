import { explode, stack, transpose } from "../../transforms/index.js";
import { choice, commaList, text, toggle } from "../flag.js";
import { example, verb } from "../verb.js";
import { duplicates } from "./shared-flags.js";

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
    build: (_, options) => stack(options),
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
    build: explode,
  }),
  verb({
    name: "transpose",
    summary: "Swaps rows and columns.",
    flags: { key: text("COLUMN", "The column whose values become the names. By default the first."), duplicates },
    memory: "Holds every row. It cannot spill, and fails past the budget.",
    example: example("transpose", WIDE, "city,Oslo,Lima / may,11,20 / june,16,18"),
    build: (_, options) => transpose(options),
  }),
];
