import { DuckDBInstance } from "@duckdb/node-api";

const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();

/** The rows that DuckDB gives for some SQL, with safe integers as numbers, as weir gives them. */
export async function duckdb(sql) {
  const plain = (value) =>
    typeof value === "bigint" && Number.isSafeInteger(Number(value))
      ? Number(value)
      : Array.isArray(value)
        ? value.map(plain)
        : value;
  const rows = (await connection.runAndReadAll(sql)).getRowObjectsJS();
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [name, plain(value)])));
}

/** Makes a DuckDB table of row objects, from SQL types by name, as in `{ k: "VARCHAR", v: "BIGINT" }`. */
export async function duckTable(name, types, rows) {
  const names = Object.keys(types);
  const literal = (value) => (value === null ? "NULL" : `'${String(value).replaceAll("'", "''")}'`);
  await connection.run(`CREATE OR REPLACE TABLE ${name} (${names.map((column) => `"${column}" ${types[column]}`)})`);
  if (rows.length === 0) return;
  await connection.run(`INSERT INTO ${name} VALUES ${rows.map((row) => `(${names.map((key) => literal(row[key]))})`)}`);
}
