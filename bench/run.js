// node run.js [SUITE...] [--scale 0.1] [--runs 5] [--only TEXT]. See docs/performance.md.
import { availableParallelism, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { cluster } from "./suites/cluster.js";
import { inMemory } from "./suites/in-memory.js";
import { oneThread } from "./suites/one-thread.js";
import { questions } from "./suites/questions.js";
import { scaling } from "./suites/scaling.js";
import { speed } from "./suites/speed.js";
import { spilling } from "./suites/spilling.js";
import { startUp } from "./suites/start-up.js";

const SUITES = {
  speed,
  "one-thread": oneThread,
  questions,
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
  },
});

const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are ${Object.keys(SUITES).join(", ")}.`);
  process.exit(2);
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, ${memory} GB, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  await SUITES[name]({ scale: Number(values.scale), runs: Number(values.runs), only: values.only });
}
