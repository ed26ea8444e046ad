// The suites `speed` and `questions`, which differ only in their jobs.
import { checkAgreement } from "../agree.js";
import { contendersFor } from "../contenders.js";
import { count, megabytes, race, ratio, seconds, table } from "../measure.js";

/** Times jobs beside DuckDB and Polars, checks their answers, and returns `{ job, ratio, target }` for each. */
export async function besidePeers(jobs, options) {
  const row = table("job", "rows", "weir", "DuckDB", "Polars", "ratio", "target", "weir's peak", "DuckDB's", "Polars'");
  const ratios = [];
  for (const { name, rows, target, order } of chosen(jobs, options)) {
    const contenders = contendersFor(name, rows);
    const results = race(contenders, options.runs);
    for (const peer of contenders.slice(1)) await checkAgreement(contenders[0].output, peer.output, order);
    const all = ["weir", "duckdb", "polars"].map((engine) =>
      fastest(results.filter((_, index) => contenders[index].engine === engine)),
    );
    const share = ratio(results[0].seconds, fastest(results.slice(1)).seconds);
    row(name, count(rows), ...all.map(seconds), share, target?.toFixed(1) ?? "", ...all.map(megabytes));
    ratios.push({ job: name, ratio: Number(share), target });
  }
  return ratios;
}

/** Prints weir's command for each job as a shell would take it, for profiling. It makes the data, and runs nothing. */
export function printCommands(jobs, options) {
  for (const { name, rows } of chosen(jobs, options)) {
    const [{ command, pipe }] = contendersFor(name, rows);
    console.log(`# ${name}\n${pipe ? `cat ${shellQuoted(pipe)} | ` : ""}${command.map(shellQuoted).join(" ")}`);
  }
}

function chosen(jobs, { scale, only }) {
  return Object.entries(jobs)
    .filter(([name]) => name.includes(only))
    .map(([name, job]) => ({ ...job, name, rows: Math.round(job.rows * scale) }));
}

const fastest = (results) => results.toSorted((a, b) => a.seconds - b.seconds)[0];
const shellQuoted = (word) => (/^[\w./,:=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
