import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkAgreement } from "../agree.js";
import { ratioChart } from "../chart.js";
import { contendersFor } from "../contenders.js";
import { DATA } from "../data.js";
import { JOBS } from "../jobs.js";
import { count, megabytes, race, ratio, seconds, table } from "../measure.js";

/** Every job beside DuckDB and Polars. It leaves a chart of the ratios in performance.svg, beside the data. */
export async function speed({ scale, runs, only }) {
  const row = table("job", "rows", "weir", "DuckDB", "Polars", "ratio", "target", "weir's peak", "DuckDB's", "Polars'");
  const ratios = [];
  for (const [name, job] of Object.entries(JOBS).filter(([name]) => name.includes(only))) {
    const rows = job.rows * scale;
    const contenders = contendersFor(name, rows);
    const results = race(contenders, runs);
    for (const peer of contenders.slice(1)) await checkAgreement(contenders[0].output, peer.output);
    const all = ["weir", "duckdb", "polars"].map(
      (engine) => results[contenders.findIndex((one) => one.engine === engine)],
    );
    const share = ratio(results[0].seconds, Math.min(...results.slice(1).map((result) => result.seconds)));
    row(name, count(rows), ...all.map(seconds), share, job.target?.toFixed(1) ?? "", ...all.map(megabytes));
    ratios.push({ job: name, ratio: Number(share), target: job.target });
  }
  writeFileSync(join(DATA, "performance.svg"), await ratioChart(ratios));
}
