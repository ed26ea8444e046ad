import { type Descriptions, example } from "./description.js";
import { duplicates } from "./shared-options.js";

const RIGHT_FILE = { kind: "input", value: "RIGHT_FILE" } as const;

export const JOIN_VERBS = {
  join: {
    argument: RIGHT_FILE,
    summary: "Joins the rows to those of a second file.",
    details:
      "Rows come in left order, and unmatched right rows last. The columns are the left ones, then the right ones " +
      "that are not keys. An as-of join matches each left row to the right row whose key is nearest.",
    options: {
      on: { kind: "commaList", value: "KEY,LEFT=RIGHT", help: "The keys." },
      kind: {
        kind: "choice",
        choices: ["inner", "left", "right", "outer", "semi", "anti", "cross", "asof"],
        default: "inner",
        help: "Which rows are kept. By default inner.",
      },
      matchMissing: {
        kind: "choice",
        choices: ["error", "equal", "notequal"],
        default: "error",
        help: "Whether a missing key fails, matches its like, or matches nothing.",
      },
      validate: {
        kind: "choice",
        choices: ["1:1", "1:m", "m:1"],
        default: "m:m",
        help: "Fails if a key repeats on a side marked 1.",
      },
      indicator: { kind: "text", value: "NAME", help: "Adds a column that holds left_only, right_only or both." },
      duplicates,
      by: { kind: "commaList", value: "KEY,LEFT=RIGHT", help: "As-of: the keys that must match exactly." },
      direction: {
        kind: "choice",
        choices: ["backward", "forward", "nearest"],
        default: "backward",
        help: "As-of: where to look for the match. By default backward.",
      },
      tolerance: {
        kind: "text",
        value: "DISTANCE",
        help: "As-of: how far the match may be, as in 2.5, 90s, 2h or 7d.",
      },
    },
    memory: "Holds the right file and streams the left. Every kind but asof spills past the budget.",
    example: example(
      "join right.csv --on from=iata --kind left",
      "from,count / SFO,42 / BUF,9",
      "from,count,state / SFO,42,CA / BUF,9,",
      "iata,state / JFK,NY / SFO,CA",
    ),
  },
  paste: {
    argument: RIGHT_FILE,
    summary: "Puts the columns of a second file beside the rows.",
    details: "The two must have the same number of rows.",
    options: { duplicates },
    memory: "Holds the right file, and spills past the budget. The left streams.",
    example: example("paste right.csv", "city / Oslo / Lima", "city,temp / Oslo,4 / Lima,19", "temp / 4 / 19"),
    schemaless: "dropped",
  },
} as const satisfies Descriptions;
