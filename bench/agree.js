import { readFileSync, writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import pl from "nodejs-polars";

const connection = await (await DuckDBInstance.create()).connect();
const rowsOf = async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJS();

/**
 * Fails unless two results hold the same rows, in any order. Floats may differ in their last digits, so each float
 * column is compared by its sum, with every row weighted by a hash of its other cells. With `order`, a list of
 * columns, those columns must also come in the same order. Rows that tie on them may still differ in theirs.
 */
export async function checkAgreement(own, other, order) {
  const [first, second] = [await digest(own, order), await digest(other, order)];
  const agrees = (name) =>
    typeof first[name] === "number"
      ? Math.abs(first[name] - second[name]) <= 1e-9 * Math.abs(first[name])
      : first[name] === second[name];
  const odd = Object.keys({ ...first, ...second }).find((name) => !agrees(name));
  if (odd) throw new Error(`${own} and ${other} disagree on ${odd}: ${first[odd]} and ${second[odd]}`);
}

async function digest(path, order) {
  if (path.endsWith(".arrow")) {
    writeFileSync(`${path}.csv`, pl.readIPC(readFileSync(path)).writeCSV());
    return digest(`${path}.csv`, order);
  }
  const source = path.endsWith(".jsonl")
    ? `read_ndjson('${path}')`
    : `read_csv('${path}', header = true, delim = ',', auto_type_candidates = ['BIGINT', 'DOUBLE', 'DATE', 'VARCHAR'])`;
  const columns = (await rowsOf(`DESCRIBE FROM ${source}`)).sort((a, b) => a.column_name.localeCompare(b.column_name));
  const named = (isFloat) =>
    columns
      .filter((column) => (column.column_type === "DOUBLE") === isFloat)
      .map((column) => `"${column.column_name}"`);
  const weight = `(hash(${[1, ...named(false)]}) % 1000003)`;
  const sums = named(true).map((name) => `fsum(${weight} * ${name}) FILTER (NOT isnan(${name})) AS ${name}`);
  const [row] = await rowsOf(`SELECT count(*) AS rows, sum(${weight}) AS "exact cells", ${sums} FROM ${source}`);
  if (!order) return row;
  const placed = `SELECT hash(row_number() OVER (), ${order}) AS placed FROM ${source}`;
  const [sequence] = await rowsOf(`SELECT sum(placed) AS "the order of rows" FROM (${placed})`);
  return { ...row, ...sequence };
}
