import { type Descriptions, example } from "./description.js";
import { params, skipMissing, windowKeys } from "./shared-options.js";

const someRows = {
  n: { kind: "integer", least: 0, default: 10, help: "How many rows. By default 10." },
  by: { kind: "commaList", value: "SELECTOR", help: "Takes that many from each group." },
} as const;

const TEMPERATURES = "city,temp / Oslo,4 / Lima,19 / Oslo,7 / Lima,17";

export const ROW_VERBS = {
  head: {
    summary: "Keeps the first rows.",
    details: "Without --by it stops reading once it has them.",
    options: someRows,
    memory: "Streams. With --by it holds the keys, and spills past the budget.",
    example: example("head -n 1 --by city", TEMPERATURES, "city,temp / Oslo,4 / Lima,19"),
    shorthand: "n",
    schemaless: "passed",
  },
  tail: {
    summary: "Keeps the last rows.",
    options: someRows,
    memory: "Holds the rows that it keeps, and spills past the budget.",
    example: example("tail -n 2", TEMPERATURES, "city,temp / Oslo,7 / Lima,17"),
    shorthand: "n",
    schemaless: "passed",
  },
  sample: {
    summary: "Keeps rows chosen at random.",
    details: "No row is chosen twice, and the rows keep their order.",
    options: {
      ...someRows,
      seed: { kind: "integer", least: -Infinity, help: "Makes the choice the same on every run." },
    },
    memory: "Holds the rows that it keeps, and spills past the budget.",
    example: example("sample -n 2 --seed 1", TEMPERATURES, "city,temp / Oslo,7 / Lima,17"),
    shorthand: "n",
    schemaless: "passed",
  },
  slice: {
    summary: "Keeps a range of rows.",
    details: "Rows count from 0, and a negative position counts from the end, as for arrays in JavaScript.",
    options: {
      start: { kind: "position", default: 0, help: "The first row to keep. By default 0." },
      end: { kind: "position", default: Infinity, help: "The first row not to keep." },
    },
    memory: "Streams. A negative position holds that many rows.",
    example: example("slice --start 1 --end -1", TEMPERATURES, "city,temp / Lima,19 / Oslo,7"),
    schemaless: "passed",
  },
  filter: {
    argument: { kind: "text", value: "EXPRESSION" },
    summary: "Keeps the rows for which a condition is true.",
    details: "A row whose condition is missing is dropped.",
    options: { by: windowKeys, skipMissing, params },
    memory: "Streams. With an aggregate, or a window that looks ahead, it holds the rows, and spills past the budget.",
    example: example("filter 'temp == max(temp)' --by city", TEMPERATURES, "city,temp / Lima,19 / Oslo,7"),
  },
  sort: {
    argument: { kind: "order", value: "ORDER" },
    summary: "Sorts the rows.",
    details: "The sort is stable. Text goes by code point and categoricals by level. Missing comes last.",
    options: { missingFirst: { kind: "toggle", help: "Puts missing values first." } },
    memory: "Holds every row, and spills past the budget.",
    example: example("sort 'city, temp desc'", TEMPERATURES, "city,temp / Lima,19 / Lima,17 / Oslo,7 / Oslo,4"),
    schemaless: "passed",
  },
  top: {
    argument: { kind: "order", value: "ORDER" },
    summary: "Keeps the rows that a sort would put first.",
    options: someRows,
    memory: "Holds the rows that it keeps, and spills past the budget.",
    example: example("top 'temp desc' -n 1 --by city", TEMPERATURES, "city,temp / Oslo,7 / Lima,19"),
    shorthand: "n",
    schemaless: "passed",
  },
  distinct: {
    summary: "Drops repeated rows.",
    options: {
      by: { kind: "commaList", value: "SELECTOR", help: "The columns to compare. By default all." },
      keep: {
        kind: "choice",
        choices: ["first", "last", "none"],
        default: "first",
        help: "Which of the equal rows stays. By default the first.",
      },
    },
    memory: "Holds the keys and streams; --keep last and none hold rows too. It spills past the budget.",
    example: example("distinct --by city --keep last", TEMPERATURES, "city,temp / Oslo,7 / Lima,17"),
    schemaless: "passed",
  },
  dropMissing: {
    summary: "Drops the rows that have a missing value.",
    options: { columns: { kind: "commaList", value: "SELECTOR", help: "The columns to look at. By default all." } },
    memory: "Streams.",
    example: example("drop-missing", "city,temp / Oslo,4 / Nuuk,NA / ,19", "city,temp / Oslo,4"),
    schemaless: "passed",
  },
} as const satisfies Descriptions;
