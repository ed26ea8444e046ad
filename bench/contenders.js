import { join } from "node:path";
import { DATA } from "./data.js";
import { jobNamed } from "./jobs.js";
import { program, weir } from "./measure.js";

export const outputOf = (name, extension = "csv") => join(DATA, `out-${name}.${extension}`);

/**
 * weir, DuckDB and Polars on one job of jobs.js. weir comes first, and a peer that cannot do it is left out. Polars
 * enters twice, collecting in memory and streaming into a sink, since which is faster depends on the job.
 */
export function contendersFor(name, rows, flags = []) {
  const job = jobNamed(name);
  const file = job.input(rows);
  const input = job.isPiped ? "-" : file;
  const right = job.right ? [job.right(rows)] : [];
  const args = job.right ? job.weir(...right) : job.weir;
  const contender = (engine, label, command) => {
    const output = outputOf(label, job.to);
    return { engine, command: command(output), output, pipe: job.isPiped ? file : undefined };
  };
  const polars = (mode) =>
    contender("polars", `polars-${mode}`, (output) => program("peers/polars.js", name, mode, output, input, ...right));
  return [
    contender("weir", "weir", (output) => weir(...args, ...flags, input, "-o", output)),
    contender("duckdb", "duckdb", (output) => program("peers/duckdb.js", job.duckdb, output, input, ...right)),
    ...(job.polarsModes ?? ["collect", "sink"]).map(polars),
  ].filter(({ engine }) => job[engine]);
}
