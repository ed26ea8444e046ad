// node run.js [SUITE...] [--scale 0.1] [--runs 5] [--only TEXT] [--print]. See docs/performance.md.
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ratioChart } from "./chart.js";
import { DATA } from "./data.js";
import { JOBS, QUESTIONS } from "./jobs.js";
import { besidePeers, printCommands } from "./suites/beside-peers.js";
import { cluster } from "./suites/cluster.js";
import { inMemory } from "./suites/in-memory.js";
import { oneThread } from "./suites/one-thread.js";
import { scaling } from "./suites/scaling.js";
import { spilling } from "./suites/spilling.js";
import { startUp } from "./suites/start-up.js";

const JOB_LISTS = { speed: JOBS, questions: QUESTIONS };

const SUITES = {
  speed: (options) => charted(JOBS, options),
  "one-thread": oneThread,
  questions: (options) => charted(QUESTIONS, options),
  spilling,
  "in-memory": inMemory,
  scaling,
  "start-up": startUp,
  cluster,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: "string", default: "1" },
    runs: { type: "string", default: "5" },
    only: { type: "string", default: "" },
    print: { type: "boolean", default: false },
  },
});

const options = { scale: Number(values.scale), runs: Number(values.runs), only: values.only };
const known = Object.keys(values.print ? JOB_LISTS : SUITES);
const chosen = positionals.length > 0 ? positionals : known;
const ratios = [];

const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}"${values.print ? " to print" : ""}. Choose among ${known.join(", ")}.`);
  process.exit(2);
}

if (values.print) {
  for (const name of chosen) printCommands(JOB_LISTS[name], options);
} else {
  const memory = Math.round(totalmem() / 2 ** 30);
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, ${memory} GB, Node ${process.version}`);
  for (const name of chosen) await SUITES[name](options);
}

/** Times some jobs. The chart in performance.svg, beside the data, gets all that this call has timed so far. */
async function charted(jobs, options) {
  ratios.push(...(await besidePeers(jobs, options)));
  if (ratios.length > 0) writeFileSync(join(DATA, "performance.svg"), await ratioChart(ratios));
}
