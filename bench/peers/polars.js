// node polars.js JOB OUTPUT INPUT [RIGHT]
import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import pl from "nodejs-polars";
import { JOBS } from "../jobs.js";

const [job, output, input, right] = process.argv.slice(2);

async function scan(path) {
  if (path === "-") return pl.readCSV(await buffer(process.stdin)).lazy();
  // Its build for Node cannot read gzip by itself.
  if (path.endsWith(".gz")) return pl.readCSV(gunzipSync(readFileSync(path))).lazy();
  return path.endsWith(".jsonl") ? pl.scanJson(path) : pl.scanCSV(path);
}

const result = await JOBS[job].polars(await scan(input), pl, right && (await scan(right))).collect();
if (output.endsWith(".arrow")) result.writeIPC(output);
else result.writeCSV(output);
