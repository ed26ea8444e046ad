import { type Descriptions, example } from "./description.js";
import { duplicates, skipMissing } from "./shared-options.js";

const WIDE = "city,may,june / Oslo,11,16 / Lima,20,18";
const LONG = "city,month,temp / Oslo,may,11 / Oslo,june,16 / Lima,may,20 / Lima,june,18";

export const RESHAPING_VERBS = {
  stack: {
    summary: "Turns columns into rows: wide to long.",
    options: {
      columns: {
        kind: "commaList",
        value: "SELECTOR",
        help: "The columns to stack. By default the floats, or with --id, all the others.",
      },
      id: {
        kind: "commaList",
        value: "SELECTOR",
        help: "The columns to repeat. By default those that are not stacked.",
      },
      key: { kind: "text", value: "NAME", help: "The new column of names. By default variable." },
      value: { kind: "text", value: "NAME", help: "The new column of values. By default value." },
      order: {
        kind: "choice",
        choices: ["row", "column"],
        default: "row",
        help: "Goes row by row, which is the default, or column by column.",
      },
    },
    memory: "Streams. With --order column it holds every row, and spills past the budget.",
    example: example("stack --id city --key month --value temp", WIDE, LONG),
  },
  unstack: {
    summary: "Turns rows into columns: long to wide.",
    details: "Rows and new columns come in order of first appearance.",
    options: {
      id: {
        kind: "commaList",
        value: "SELECTOR",
        help: "The columns that tell rows apart. By default all the others.",
      },
      key: {
        kind: "commaList",
        value: "SELECTOR",
        help: "The columns whose values name the new columns. By default variable.",
      },
      value: { kind: "commaList", value: "SELECTOR", help: "The columns that fill the new ones. By default value." },
      agg: {
        kind: "text",
        value: "AGGREGATE",
        help: "Combines the values of one cell: a name such as sum, or an expression. Without it, a second value fails.",
      },
      skipMissing,
      fill: { kind: "text", value: "VALUE", help: "The value of a cell that no row gives." },
      allowMissing: { kind: "toggle", help: "Puts a missing key in a column called missing." },
      sort: { kind: "toggle", help: "Sorts the rows and the new columns." },
      name: { kind: "text", value: "TEMPLATE", help: "The names of the new columns, as in {value}_{key}." },
    },
    memory: "Holds every cell, and spills past the budget.",
    example: example("unstack --key month --value temp", LONG, WIDE),
    schemaless: "passed",
  },
  explode: {
    argument: { kind: "selector", value: "SELECTOR" },
    summary: "Gives one row for each item of a list.",
    options: {
      split: { kind: "text", value: "TEXT", help: "Makes the list by splitting text at this." },
      keepEmpty: { kind: "toggle", help: "Gives an empty list one row, with a missing value." },
    },
    memory: "Streams.",
    example: example(
      "explode tags --split '|'",
      "id,tags / 1,red|blue / 2,green",
      "id,tags / 1,red / 1,blue / 2,green",
    ),
    schemaless: "passed",
  },
  transpose: {
    summary: "Swaps rows and columns.",
    options: {
      key: { kind: "text", value: "COLUMN", help: "The column whose values become the names. By default the first." },
      duplicates,
    },
    memory: "Holds every row. It cannot spill, and fails past the budget.",
    example: example("transpose", WIDE, "city,Oslo,Lima / may,11,20 / june,16,18"),
    schemaless: "passed",
  },
} as const satisfies Descriptions;
