import { join } from "node:path";
import { DATA } from "./data.js";
import { JOBS } from "./jobs.js";
import { program, weir } from "./measure.js";

export const outputOf = (name, extension = "csv") => join(DATA, `out-${name}.${extension}`);

/** weir, DuckDB and Polars on one job of jobs.js. An engine that cannot do it is left out. */
export function contendersFor(name, rows, flags = []) {
  const job = JOBS[name];
  const file = job.input(rows);
  const input = job.isPiped ? "-" : file;
  const right = job.right ? [job.right(rows)] : [];
  const args = job.right ? job.weir(...right) : job.weir;
  const commands = {
    weir: (output) => weir(...args, ...flags, input, "-o", output),
    duckdb: (output) => program("peers/duckdb.js", job.duckdb, output, input, ...right),
    polars: (output) => program("peers/polars.js", name, output, input, ...right),
  };
  return Object.entries(commands).flatMap(([engine, command]) => {
    const output = outputOf(engine, job.to);
    return job[engine] ? [{ engine, command: command(output), output, pipe: job.isPiped ? file : undefined }] : [];
  });
}
