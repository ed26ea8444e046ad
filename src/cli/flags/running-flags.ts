import { integer, pairs, repeated, spelled, text, toggle } from "./flag.js";

export const RUNNING = {
  threads: integer("The most threads to use. By default one for each core, once the input proves large.", 1),
  memory: text("SIZE", "What the verbs may hold before they spill, as in 256MB. By default a quarter of memory."),
  scratch: text("DIR", "The folder for spilled data. By default the temporary folder."),
  batchSize: integer("The most rows in a batch. It never changes the result.", 1),
  params: spelled(
    "--param",
    pairs("NAME=VALUE", "The value of $NAME in expressions.", paramOf, (given) => given.indexOf("=")),
  ),
  quiet: spelled(["-q", "--quiet"], toggle("Shows no warnings and no progress.")),
  explain: toggle("Shows the plan, with the columns read, early filters and threads, and runs nothing."),
  cluster: text("URL", "Runs the job on the workers of this Redis server, through the --scratch folder."),
};

export const ROOTS = spelled(
  "--root",
  repeated("DIR", "A folder that tasks may use. By default the working and temporary ones."),
);

/** A number or a bool where the text plainly is one, so that `00731` stays text. Double quotes keep anything text. */
function paramOf(given: string): unknown {
  if (given === "true" || given === "false") return given === "true";
  if (/^-?(0|[1-9]\d*)$/.test(given)) {
    const exact = BigInt(given);
    return Number.isSafeInteger(Number(exact)) ? Number(exact) : BigInt.asIntN(64, exact) === exact ? exact : given;
  }
  if (/^-?((0|[1-9]\d*)?\.\d+|[1-9]\d*)(e[-+]?\d+)?$/i.test(given)) return Number(given);
  return /^".*"$/s.test(given) ? given.slice(1, -1) : given;
}
