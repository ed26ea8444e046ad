import { type Descriptions, example } from "./description.js";
import { duplicates, params, skipMissing, windowKeys } from "./shared-options.js";

const WEATHER = "city,rain,temp_max,temp_min / Oslo,2.5,9,4 / Lima,0,24,17";

export const COLUMN_VERBS = {
  select: {
    argument: { kind: "selector", value: "SELECTOR" },
    summary: "Keeps the chosen columns, in the order given.",
    memory: "Streams.",
    example: example("select '/^temp/, city'", WEATHER, "temp_max,temp_min,city / 9,4,Oslo / 24,17,Lima"),
    schemaless: "passed",
  },
  drop: {
    argument: { kind: "selector", value: "SELECTOR" },
    summary: "Drops the chosen columns.",
    memory: "Streams.",
    example: example("drop rain:temp_max", WEATHER, "city,temp_min / Oslo,4 / Lima,17"),
    schemaless: "passed",
  },
  rename: {
    argument: { kind: "text", value: "'NEW = OLD, ...'" },
    summary: "Renames columns.",
    options: { duplicates },
    memory: "Streams.",
    example: example(
      "rename 'high = temp_max, low = temp_min'",
      WEATHER,
      "city,rain,high,low / Oslo,2.5,9,4 / Lima,0,24,17",
    ),
    schemaless: "passed",
  },
  derive: {
    argument: { kind: "text", value: "'NAME = EXPRESSION, ...'" },
    summary: "Adds or replaces columns.",
    details: "Every row is kept, in order.",
    options: {
      by: windowKeys,
      where: {
        kind: "text",
        value: "EXPRESSION",
        help: "Assigns in these rows only. The others keep their value, or get missing.",
      },
      only: { kind: "toggle", help: "Keeps only the derived columns." },
      skipMissing,
      params,
    },
    memory: "Streams. With an aggregate, or a window that looks ahead, it holds the rows, and spills past the budget.",
    example: example(
      "derive 'share = n / sum(n)' --by city",
      "city,n / Oslo,1 / Lima,2 / Oslo,3 / Lima,8",
      "city,n,share / Oslo,1,0.25 / Lima,2,0.2 / Oslo,3,0.75 / Lima,8,0.8",
    ),
  },
  fill: {
    argument: { kind: "selector", value: "SELECTOR" },
    summary: "Replaces missing values.",
    options: {
      value: { kind: "text", value: "VALUE", help: "Fills with this, read in the type of the column." },
      down: { kind: "toggle", help: "Fills with the last value above." },
      by: { kind: "commaList", value: "SELECTOR", help: "Fills down within each group." },
    },
    memory: "Streams. With --by it holds a value for each key, and spills past the budget.",
    example: example("fill city --down", "city,temp / Oslo,4 / ,7 / Lima,19", "city,temp / Oslo,4 / Oslo,7 / Lima,19"),
    schemaless: "passed",
  },
  categorize: {
    argument: { kind: "selector", value: "SELECTOR" },
    summary: "Makes columns categorical.",
    details: "A categorical sorts by its levels, and keeps them through every verb, and in Arrow and Parquet.",
    options: {
      levels: { kind: "list", value: "A,B", help: "The levels, in order. By default the sorted distinct values." },
      ordered: { kind: "toggle", help: "Lets <, min and max go by that order." },
      unknown: {
        kind: "choice",
        choices: ["error", "missing"],
        default: "error",
        help: "What a value that is not a level does. By default it fails.",
      },
    },
    memory: "Streams with --levels. Without, it holds every row, and spills past the budget.",
    example: example("categorize size --levels S,M,L --ordered then sort size", "size / M / L / S", "size / S / M / L"),
    schemaless: "passed",
  },
} as const satisfies Descriptions;
