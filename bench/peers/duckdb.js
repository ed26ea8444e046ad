// node duckdb.js SQL OUTPUT INPUT [RIGHT]
import { DuckDBInstance } from "@duckdb/node-api";

const [sql, output, input, right] = process.argv.slice(2);
const reader = (path) =>
  path.endsWith(".jsonl") ? `read_ndjson('${path}')` : `read_csv('${path === "-" ? "/dev/stdin" : path}')`;
const tables = [`x AS (FROM ${reader(input)})`, ...(right ? [`y AS (FROM ${reader(right)})`] : [])];

const connection = await (await DuckDBInstance.create()).connect();
const format = output.endsWith(".jsonl") ? "FORMAT json" : "HEADER";
await connection.run(`COPY (WITH ${tables} ${sql}) TO '${output}' (${format})`);
