import { schema } from "../../transforms/index.js";
import { example, verb } from "../verb.js";

const RAIN = "city,rain / Oslo,2.5 / Lima,0 / Oslo,4.5 / Oslo,";

export const SUMMARY_VERBS = [
  verb({
    name: "schema",
    summary: "Gives the name and type of every column.",
    details: "It reads the whole input, so the types are final.",
    flags: {},
    memory: "Holds a few numbers for each column.",
    example: example(
      "schema",
      RAIN,
      "name,type,nmissing,pooled,ordered / city,string,0,false,false / rain,float,1,false,false",
    ),
    build: () => schema(),
  }),
];
