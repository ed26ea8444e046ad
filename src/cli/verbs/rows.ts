import { sort } from "../../transforms/index.js";
import { toggle } from "../flag.js";
import { example, verb } from "../verb.js";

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
    name: "sort",
    argument: { value: "ORDER" },
    summary: "Sorts the rows.",
    details: "The sort is stable. Text goes by code point and categoricals by level. Missing comes last.",
    flags: { missingFirst: toggle("Puts missing values first.") },
    memory: "Holds every row, and spills past the budget.",
    example: example("sort 'city, temp desc'", TEMPERATURES, "city,temp / Lima,19 / Lima,17 / Oslo,7 / Oslo,4"),
    build: sort,
  }),
];
