import { sort } from "../../transforms/index.js";
import { toggle } from "../flag.js";
import { example, verb } from "../verb.js";

export const ROW_VERBS = [
  verb({
    name: "cat",
    summary: "Passes every row on: converts a format, or puts files end to end.",
    flags: {},
    memory: "Streams.",
    example: example("cat --to tsv", "city;temp / Oslo;4 / Lima;19", "city\ttemp / Oslo\t4 / Lima\t19"),
    build: () => undefined,
  }),
  verb({
    name: "sort",
    argument: { value: "ORDER" },
    summary: "Sorts the rows.",
    details: "The sort is stable. Text goes by code point and categoricals by level. Missing comes last.",
    flags: { missingFirst: toggle("Puts missing values first.") },
    memory: "Holds every row, and spills past the budget.",
    example: example(
      "sort 'temp desc'",
      "city,temp / Oslo,4 / Nuuk, / Lima,19",
      "city,temp / Lima,19 / Oslo,4 / Nuuk,",
    ),
    build: sort,
  }),
];
