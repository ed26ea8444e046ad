import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import pl from "nodejs-polars";
import { describe, expect, test } from "vitest";
import { drop, readParquet, select, writeParquet } from "../../../src/index.js";
import { columnsOf } from "../../../src/sources/parquet/schema.js";
import { duckdb } from "../../support/duckdb.js";
import { fixture, tempFolder } from "../../support/files.js";
import { batchesOf, batchOf, bytesOf, rowsOf, textOf } from "../../support/tables.js";
import { decodeAll, EVERY_TYPE, survivesMutation } from "../../support/typed-files.js";

async function fromDuckDb(query, settings = "") {
  const path = join(tempFolder(), "duck.parquet");
  await duckdb(`COPY (${query}) TO '${path}' (FORMAT parquet${settings && `, ${settings}`})`);
  return path;
}

const MIXED = `
  SELECT i, (i * 7919 % 1000)::INT AS small, nullif(i / 7, 3) AS x, i % 3 = 0 AS flag,
    CASE WHEN i % 5 > 0 THEN 'é' || i END AS text, 'k' || i % 300 AS key,
    CASE WHEN i % 4 > 0 THEN list_transform(range(i % 3), n -> nullif(n, 1)) END AS list
  FROM range(2500) t(i)`;

test.each([
  ...["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"].map((codec) => `COMPRESSION ${codec}`),
  "PARQUET_VERSION V2",
])("DuckDB's files are read, with %s", async (settings) => {
  const path = await fromDuckDb(MIXED, `ROW_GROUP_SIZE 2048, ${settings}`);
  const batches = await batchesOf([readParquet(path)]);
  expect(batches.map(({ length }) => length)).toEqual([2048, 452]);
  expect(batches.flatMap((batch) => batch.toRows())).toEqual(await duckdb(MIXED));
});

test.each(["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4"])(
  "Polars' files are read, with %s",
  async (compression) => {
    const frame = pl.readParquet(await fromDuckDb(MIXED));
    expect(await rowsOf([readParquet(frame.writeParquet({ compression }))])).toEqual(await duckdb(MIXED));
  },
);

test.each([
  ["(-128)::INT1", "int", "-128"],
  ["255::UTINYINT", "int", "255"],
  ["4294967295::UINTEGER", "int", "4294967295"],
  ["9223372036854775807", "int", "9223372036854775807"],
  ["18446744073709551615::UBIGINT", "string", "18446744073709551615"],
  ["0.25::FLOAT", "float", "0.25"],
  ["-1.50::DECIMAL(4, 2)", "float", "-1.50"],
  ["0.001::DECIMAL(18, 3)", "float", "0.001"],
  ["-12.5::DECIMAL(38, 10)", "float", "-12.5000000000"],
  ["12345678901234567890.12::DECIMAL(38, 2)", "string", "12345678901234567890.12"],
  ["DATE '1901-02-03'", "date", "1901-02-03"],
  ["TIME '23:59:59.999999'", "time", "23:59:59.999999"],
  ["TIMESTAMP '2024-02-29 13:05:09.123456'", "timestamp", "2024-02-29T13:05:09.123456"],
  ["TIMESTAMP_MS '1969-12-31 23:59:59.999'", "timestamp", "1969-12-31T23:59:59.999"],
  ["TIMESTAMP_NS '2024-02-29 13:05:09.123456'", "timestamp", "2024-02-29T13:05:09.123456"],
  ["TIMESTAMP_NS '2024-02-29 13:05:09.123456789'", "string", "2024-02-29T13:05:09.123456789"],
  ["TIMESTAMPTZ '2024-02-29 13:05:09+01'", "timestamp", "2024-02-29T12:05:09Z"],
  ["'0f8fad5b-d9cb-469f-a165-70867728950e'::UUID", "string", "0f8fad5b-d9cb-469f-a165-70867728950e"],
  ["'b'::ENUM('a', 'b')", "string", "b"],
  ["'[1]'::JSON", "string", "[1]"],
])("%s has type %s, spelled %s", async (value, type, text) => {
  const path = await fromDuckDb(`SELECT 1 AS n, ${value} AS v UNION ALL SELECT 2, NULL`);
  expect((await batchOf([readParquet(path)])).column("v").type).toBe(type);
  expect(await textOf([readParquet(path)])).toBe(`n,v\n1,${text}\n2,\n`);
});

test("a struct gives dotted columns that know their path", async () => {
  const path = await fromDuckDb("SELECT {x: 1, deep: {list: [[2], NULL]}} AS s UNION ALL SELECT NULL");
  const batch = await batchOf([readParquet(path)]);
  expect(batch.toRows()).toEqual([
    { "s.x": 1, "s.deep.list": [[2], null] },
    { "s.x": null, "s.deep.list": null },
  ]);
  expect(batch.fields[1].path).toEqual(["s", "deep", "list"]);
});

test.each([
  ["'ab'::BLOB", "binary"],
  ["INTERVAL 1 DAY", "interval"],
  ["MAP {'a': 1}", "map"],
  ["[{a: 1, b: 2}]", "list<struct>"],
])("%s is an error only when it is used, and is called %s", async (value, type) => {
  const path = await fromDuckDb(`SELECT ${value} AS v, 1 AS n`);
  expect(await textOf([readParquet(path), select("n")])).toBe("n\n1\n");
  await expect(textOf([readParquet(path)])).rejects.toThrow(`column "v" has the Parquet type ${type},`);
});

test("a file without rows keeps its columns and types", async () => {
  const batch = await batchOf([readParquet(await fromDuckDb(`${MIXED} LIMIT 0`))]);
  expect(batch.columns.map(({ type }) => type)).toEqual(["int", "int", "float", "bool", "string", "string", "list"]);
});

const STAMPS = ["2024-02-29T13:05:09.123456", null, "1901-01-01T00:00:00", "1970-01-01T00:00:00"];

test("pages of the second version are read in every encoding, with the hints of the Arrow schema", async () => {
  const path = fixture("foreign", "pages-v2.parquet");
  const batch = await batchOf([readParquet(path, { types: { wait: "int" } })]);
  expect(Object.fromEntries(batch.names.map((name) => [name, batch.column(name).toArray()]))).toEqual({
    delta: [5, null, -(2n ** 63n), 2n ** 63n - 1n],
    prefix: ["apple", null, "applet", "ø"],
    length: ["apple", null, "applet", "ø"],
    split: [1.5, null, -0.25, 8],
    flag: [true, null, false, true],
    lists: [[[1], null, []], null, [], [[null, 2]]],
    half: [1.5, null, -0.25, Infinity],
    paris: STAMPS.map((stamp) => stamp && `${stamp}Z`),
    size: ["L", null, "S", "L"],
    wait: [60, null, 0, -1],
  });
  expect(batch.column("paris").dataType.parameters.zone).toBe("Europe/Paris");
  expect([batch.column("size").levels, batch.column("size").isOrdered]).toEqual([["S", "M", "L"], true]);
  expect((await batchOf([readParquet(path)])).column("wait").type).toBe("duration");
});

test("the INT96 timestamps of older writers are read", async () => {
  expect(await rowsOf([readParquet(fixture("foreign", "int96.parquet"))])).toEqual(STAMPS.map((at) => ({ at })));
});

describe("the lists of older writers", () => {
  const list = { name: "n", repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 };
  const repeated = (name, more) => ({ name, repetition_type: "REPEATED", ...more });
  const int = { type: "INT32" };

  test.each([
    ["a bare repeated field", [repeated("n", int)], { lists: [0], defined: 1 }],
    ["two levels", [list, repeated("element", int)], { lists: [1], defined: 2 }],
    [
      "two levels, nested",
      [list, repeated("array", { converted_type: "LIST", num_children: 1 }), repeated("array", int)],
      { lists: [1, 2], defined: 3 },
    ],
    ["a tuple", [list, repeated("n_tuple", { num_children: 1 }), { name: "a", ...int }], { refusal: "list<struct>" }],
  ])("have their levels with %s", (_, elements, column) => {
    expect(columnsOf([{ name: "root", num_children: 1 }, ...elements], () => undefined)).toMatchObject([column]);
  });
});

test("a pipe and gzip are read, through scratch past the budget", async () => {
  const path = await fromDuckDb(MIXED);
  const expected = await textOf([readParquet(path)]);
  const piped = () => readParquet(createReadStream(path, { highWaterMark: 4096 }));
  expect(await textOf([readParquet(gzipSync(readFileSync(path)))])).toBe(expected);
  expect(await textOf([piped()], { memory: "10KB" })).toBe(expected);
  await expect(textOf([piped()], { memory: "10KB", scratch: join(tempFolder(), "absent") })).rejects.toThrow("scratch");
});

describe("damage", () => {
  const ours = (options) => bytesOf([[EVERY_TYPE]], (target) => writeParquet(target, options));

  test("a file that is cut off anywhere is an error", async () => {
    const bytes = readFileSync(fixture("foreign", "int96.parquet"));
    for (let size = 0; size < bytes.length; size++) {
      await expect(decodeAll(readParquet(bytes.subarray(0, size)))).rejects.toThrow("cut off");
    }
  });

  test("a changed value in our file fails its checksum, if its column is used", async () => {
    const bytes = await ours({ compression: "none" });
    bytes[bytes.indexOf("smør")]++;
    await expect(decodeAll(readParquet(bytes))).rejects.toMatchObject({ code: "BAD_FILE", column: "text" });
    expect(await rowsOf([readParquet(bytes), drop("text")])).toHaveLength(4);
  });

  test("other data is said not to be Parquet", async () => {
    await expect(rowsOf([readParquet(Buffer.from("name,age\nAda,36\n"))])).rejects.toThrow("not Parquet data");
  });

  test.each([
    ["our file", () => ours({ rowGroupSize: 3 }), 4],
    ["pyarrow's", () => readFileSync(fixture("foreign", "pages-v2.parquet")), 4],
    ...["snappy", "lz4_raw", "uncompressed, PARQUET_VERSION V2"].map((codec) => [
      `DuckDB's, with ${codec},`,
      async () => readFileSync(await fromDuckDb(`${MIXED} LIMIT 40`, `COMPRESSION ${codec}`)),
      40,
    ]),
  ])("%s with a few bytes changed gives all its rows or a WeirError", async (name, make, rows) => {
    const types = name === "pyarrow's" ? { wait: "int" } : undefined;
    await survivesMutation(await make(), (bytes) => readParquet(bytes, { types }), rows, 100);
  });
});
