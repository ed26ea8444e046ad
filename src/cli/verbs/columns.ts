import { select } from "../../transforms/index.js";
import { example, verb } from "../verb.js";

const WEATHER = "city,rain,temp_max,temp_min / Oslo,2.5,9,4 / Lima,0,24,17";

export const COLUMN_VERBS = [
  verb({
    name: "select",
    argument: { value: "SELECTOR" },
    summary: "Keeps the chosen columns, in the order given.",
    flags: {},
    memory: "Streams.",
    example: example("select '/^temp/, city'", WEATHER, "temp_max,temp_min,city / 9,4,Oslo / 24,17,Lima"),
    build: (columns) => select(columns),
  }),
];
