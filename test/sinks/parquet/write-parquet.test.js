import { join } from "node:path";
import pl from "nodejs-polars";
import { expect, test } from "vitest";
import { Batch, filter, readParquet, run, writeParquet } from "../../../src/index.js";
import { duckdb } from "../../support/duckdb.js";
import { tempFolder } from "../../support/files.js";
import { rowsOf } from "../../support/tables.js";
import { EVERY_TYPE } from "../../support/typed-files.js";

async function written(stages, options) {
  const path = join(tempFolder(), "out.parquet");
  await run([...stages, writeParquet(path, options)]);
  return path;
}

test.each(["snappy", "gzip", "none"])("DuckDB reads every type under %s", async (compression) => {
  const path = await written([[EVERY_TYPE]], { compression, rowGroupSize: 3 });
  const rows = await duckdb(`
    SELECT * REPLACE (day::TEXT AS day, clock::TEXT AS clock, local::TEXT AS local, epoch_us(instant) AS instant)
    FROM '${path}'`);
  expect(rows.map(({ day, clock, local, instant }) => [day, clock, local, instant])).toEqual([
    ["0001-01-01", "00:00:00", "9999-12-31 23:59:59.999999", 1_709_211_909_123_456],
    [null, null, null, null],
    ["2024-02-29", "23:59:59.999999", "1969-12-31 23:59:59.000001", -2_208_988_800_000_000],
    ["1969-12-31", "12:30:00.25", "2024-02-29 13:05:09", 0],
  ]);
  expect(rows).toMatchObject(EVERY_TYPE.omit(["day", "clock", "local", "instant"]).toRows());
});

test("DuckDB sees the types of an empty result", async () => {
  const path = await written([[EVERY_TYPE.omit(["nothing"])], filter("false")]);
  expect((await duckdb(`DESCRIBE FROM '${path}'`)).map(({ column_type }) => column_type)).toEqual([
    "BOOLEAN",
    "BIGINT",
    "DOUBLE",
    "VARCHAR",
    "DATE",
    "TIME",
    "TIMESTAMP",
    "TIMESTAMP WITH TIME ZONE",
    "VARCHAR",
    "BIGINT",
    "VARCHAR[]",
    "BIGINT[][]",
    "VARCHAR[]",
  ]);
});

test("every type comes back from Polars with the same values", async () => {
  const frame = pl.readParquet(await written([[EVERY_TYPE]]));
  expect(await rowsOf([readParquet(frame.writeParquet())])).toEqual(EVERY_TYPE.toRows());
});

test("row groups have bounds that a reader can skip by, and dictionaries where values repeat", async () => {
  const n = Array.from({ length: 2500 }, (_, row) => row);
  const batch = Batch.from({
    n,
    few: n.map((row) => row % 300),
    x: n.map((row) => (row === 5 ? Number.NaN : row / 2)),
  });
  const path = await written([[batch]], { rowGroupSize: 1000 });
  const chunks = (name, what) =>
    duckdb(`SELECT ${what} FROM parquet_metadata('${path}') WHERE path_in_schema = '${name}'`);
  expect((await chunks("n", "num_values, stats_min_value, stats_max_value")).map(Object.values)).toEqual([
    [1000, "0", "999"],
    [1000, "1000", "1999"],
    [500, "2000", "2499"],
  ]);
  expect((await chunks("few", "encodings"))[0].encodings).toContain("RLE_DICTIONARY");
  expect(await duckdb(`SELECT n, few FROM '${path}' WHERE n = 1999 OR isnan(x)`)).toEqual([
    { n: 5, few: 5 },
    { n: 1999, few: 199 },
  ]);
  expect(await duckdb(`SELECT n FROM '${path}' WHERE x > 1e9`)).toEqual([{ n: 5 }]);
  expect(await rowsOf([readParquet(path)])).toEqual(batch.toRows());
});

test("options are checked before anything is written", () => {
  expect(() => writeParquet("out", { compression: "snapy" })).toThrow('Did you mean "snappy"?');
  expect(() => writeParquet("out", { rowGroupSize: 0 })).toThrow("rowGroupSize must be a whole number");
});
