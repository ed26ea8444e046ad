import { choice, commaList, text } from "../flag.js";
import { example, verb } from "../verb.js";
import { duplicates } from "./shared-flags.js";

const RIGHT_FILE = { value: "RIGHT_FILE", isFile: true };

export const JOIN_VERBS = [
  verb({
    name: "join",
    argument: RIGHT_FILE,
    summary: "Joins the rows to those of a second file.",
    details:
      "Rows come in left order, and unmatched right rows last. The columns are the left ones, then the right ones " +
      "that are not keys. An as-of join matches each left row to the right row whose key is nearest.",
    flags: {
      on: commaList("KEY,LEFT=RIGHT", "The keys."),
      kind: choice(
        ["inner", "left", "right", "outer", "semi", "anti", "cross", "asof"],
        "Which rows are kept. By default inner.",
      ),
      matchMissing: choice(
        ["error", "equal", "notequal"],
        "Whether a missing key fails, matches its like, or matches nothing.",
      ),
      validate: choice(["1:1", "1:m", "m:1"], "Fails if a key repeats on a side marked 1."),
      indicator: text("NAME", "Adds a column that holds left_only, right_only or both."),
      duplicates,
      by: commaList("KEY,LEFT=RIGHT", "As-of: the keys that must match exactly."),
      direction: choice(["backward", "forward", "nearest"], "As-of: where to look for the match. By default backward."),
      tolerance: text("DISTANCE", "As-of: how far the match may be, as in 2.5, 90s, 2h or 7d."),
    },
    memory: "Holds the right file and streams the left. Every kind but asof spills past the budget.",
    example: example(
      "join right.csv --on from=iata --kind left",
      "from,count / SFO,42 / BUF,9",
      "from,count,state / SFO,42,CA / BUF,9,",
      "iata,state / JFK,NY / SFO,CA",
    ),
    build: async (file, options, { readRight }) =>
      (await import("../../transforms/join/join.js")).join(readRight(file), options),
  }),
  verb({
    name: "paste",
    argument: RIGHT_FILE,
    summary: "Puts the columns of a second file beside the rows.",
    details: "The two must have the same number of rows.",
    flags: { duplicates },
    memory: "Holds the right file, and spills past the budget. The left streams.",
    example: example("paste right.csv", "city / Oslo / Lima", "city,temp / Oslo,4 / Lima,19", "temp / 4 / 19"),
    build: async (file, options, { readRight }) =>
      (await import("../../transforms/paste.js")).paste(readRight(file), options),
  }),
];
