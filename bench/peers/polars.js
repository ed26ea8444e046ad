// node polars.js JOB collect|sink OUTPUT INPUT [RIGHT]
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import pl from "nodejs-polars";
import { jobNamed } from "../jobs.js";

const [name, mode, output, input, right] = process.argv.slice(2);

// The sinks would sync their file by default, which neither Polars' writers nor DuckDB do.
const WRITERS = {
  ".csv": { write: (frame) => frame.writeCSV(output), sink: (query) => query.sinkCSV(output) },
  ".jsonl": {
    write: (frame) => frame.writeJSON(output, { format: "lines" }),
    sink: (query) => query.sinkNdJson(output, { syncOnClose: "none" }),
  },
  ".arrow": {
    write: (frame) => frame.writeIPC(output),
    sink: (query) => query.sinkIpc(output, { syncOnClose: "none" }),
  },
};

async function scan(path) {
  if (path === "-") return pl.readCSV(await buffer(process.stdin)).lazy();
  // Its build for Node cannot read gzip by itself.
  if (path.endsWith(".gz")) return pl.readCSV(gunzipSync(readFileSync(path))).lazy();
  return path.endsWith(".jsonl") ? pl.scanJson(path) : pl.scanCSV(path);
}

const query = await jobNamed(name).polars(await scan(input), pl, right && (await scan(right)));
const { write, sink } = WRITERS[extname(output)];
if (mode === "sink") await sink(query).collect();
else write(await query.collect());
