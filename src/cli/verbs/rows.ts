import { choice, commaList, integer, toggle } from "../flag.js";
import { example, verb } from "../verb.js";
import { skipMissing, windowKeys } from "./shared-flags.js";

const someRows = {
  n: integer("How many rows. By default 10."),
  by: commaList("SELECTOR", "Takes that many from each group."),
};

const TEMPERATURES = "city,temp / Oslo,4 / Lima,19 / Oslo,7 / Lima,17";

export const ROW_VERBS = [
  verb({
    name: "cat",
    summary: "Converts between formats, or puts files end to end.",
    flags: {},
    memory: "Streams.",
    example: example("cat", "city;temp / Oslo;4 / Lima;19", "city,temp / Oslo,4 / Lima,19"),
    build: () => undefined,
  }),
  verb({
    name: "head",
    summary: "Keeps the first rows.",
    details: "Without --by it stops reading once it has them.",
    flags: someRows,
    memory: "Streams. With --by it holds the keys, and spills past the budget.",
    example: example("head -n 1 --by city", TEMPERATURES, "city,temp / Oslo,4 / Lima,19"),
    build: async (_, options) => (await import("../../transforms/head.js")).head(options),
  }),
  verb({
    name: "tail",
    summary: "Keeps the last rows.",
    flags: someRows,
    memory: "Holds the rows that it keeps, and spills past the budget.",
    example: example("tail -n 2", TEMPERATURES, "city,temp / Oslo,7 / Lima,17"),
    build: async (_, options) => (await import("../../transforms/tail.js")).tail(options),
  }),
  verb({
    name: "sample",
    summary: "Keeps rows chosen at random.",
    details: "No row is chosen twice, and the rows keep their order.",
    flags: { ...someRows, seed: integer("Makes the choice the same on every run.", -Infinity) },
    memory: "Holds the rows that it keeps, and spills past the budget.",
    example: example("sample -n 2 --seed 1", TEMPERATURES, "city,temp / Oslo,7 / Lima,17"),
    build: async (_, options) => (await import("../../transforms/sample.js")).sample(options),
  }),
  verb({
    name: "slice",
    summary: "Keeps a range of rows.",
    details: "Rows count from 0, and a negative position counts from the end, as for arrays in JavaScript.",
    flags: {
      start: integer("The first row to keep. By default 0.", -Infinity),
      end: integer("The first row not to keep.", -Infinity),
    },
    memory: "Streams. A negative position holds that many rows.",
    example: example("slice --start 1 --end -1", TEMPERATURES, "city,temp / Lima,19 / Oslo,7"),
    build: async (_, options) => (await import("../../transforms/slice.js")).slice(options),
  }),
  verb({
    name: "filter",
    argument: { value: "EXPRESSION" },
    summary: "Keeps the rows for which a condition is true.",
    details: "A row whose condition is missing is dropped.",
    flags: { by: windowKeys, skipMissing },
    memory: "Streams. With an aggregate, or a window that looks ahead, it holds the rows, and spills past the budget.",
    example: example("filter 'temp == max(temp)' --by city", TEMPERATURES, "city,temp / Lima,19 / Oslo,7"),
    build: async (condition, options) => (await import("../../transforms/filter.js")).filter(condition, options),
  }),
  verb({
    name: "sort",
    argument: { value: "ORDER" },
    summary: "Sorts the rows.",
    details: "The sort is stable. Text goes by code point and categoricals by level. Missing comes last.",
    flags: { missingFirst: toggle("Puts missing values first.") },
    memory: "Holds every row, and spills past the budget.",
    example: example("sort 'city, temp desc'", TEMPERATURES, "city,temp / Lima,19 / Lima,17 / Oslo,7 / Oslo,4"),
    build: async (order, options) => (await import("../../transforms/sort.js")).sort(order, options),
  }),
  verb({
    name: "top",
    argument: { value: "ORDER" },
    summary: "Keeps the rows that a sort would put first.",
    flags: someRows,
    memory: "Holds the rows that it keeps, and spills past the budget.",
    example: example("top 'temp desc' -n 1 --by city", TEMPERATURES, "city,temp / Oslo,7 / Lima,19"),
    build: async (order, options) => (await import("../../transforms/top.js")).top(order, options),
  }),
  verb({
    name: "distinct",
    summary: "Drops repeated rows.",
    flags: {
      by: commaList("SELECTOR", "The columns to compare. By default all."),
      keep: choice(["first", "last", "none"], "Which of the equal rows stays. By default the first."),
    },
    memory: "Holds the keys and streams; --keep last and none hold rows too. It spills past the budget.",
    example: example("distinct --by city --keep last", TEMPERATURES, "city,temp / Oslo,7 / Lima,17"),
    build: async (_, options) => (await import("../../transforms/distinct.js")).distinct(options),
  }),
  verb({
    name: "drop-missing",
    summary: "Drops the rows that have a missing value.",
    flags: { columns: commaList("SELECTOR", "The columns to look at. By default all.") },
    memory: "Streams.",
    example: example("drop-missing", "city,temp / Oslo,4 / Nuuk,NA / ,19", "city,temp / Oslo,4"),
    build: async (_, options) => (await import("../../transforms/drop-missing.js")).dropMissing(options),
  }),
];
