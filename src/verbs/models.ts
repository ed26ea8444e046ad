import { type Descriptions, example } from "./description.js";

export const MODEL_VERBS = {
  design: {
    argument: { kind: "text", value: "FORMULA" },
    summary: "Gives the model matrix of a formula.",
    memory:
      "Streams if every term is numeric. Otherwise it holds the columns that it uses, and spills past the budget.",
    example: example(
      "design 'y ~ x + g'",
      "y,x,g / 1,1,a / 3,2,b / 4,3,a",
      "y,(Intercept),x,g: b / 1,1,1,0 / 3,1,2,1 / 4,1,3,0",
    ),
    schemaless: "dropped",
  },
  lm: {
    argument: { kind: "text", value: "FORMULA" },
    summary: "Fits a linear model by least squares.",
    details: "It gives term, estimate, std_error, t and p.",
    listsColumns: true,
    memory: "Holds a small matrix for each combination of levels, and spills past the budget.",
    example: example(
      "lm 'y ~ x' then derive 'estimate = round(estimate, 2)' then select 1:2",
      "y,x / 1,1 / 3,2 / 4,3 / 8,4",
      "term,estimate / (Intercept),-1.5 / x,2.2",
    ),
    schemaless: "dropped",
    reduces: true,
  },
} as const satisfies Descriptions;
