import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { RecordBatchReader, tableFromIPC } from "apache-arrow";
import { pipe } from "it-pipe";
import pl from "nodejs-polars";
import { describe, expect, test } from "vitest";
import {
  Batch,
  filter,
  formatArrow,
  fromRows,
  parseArrow,
  readArrow,
  readCsv,
  writeArrow,
} from "../../../src/index.js";
import { encodeArrow } from "../../../src/sinks/arrow/formatter.js";
import { decodeArrow } from "../../../src/sources/arrow/decoder.js";
import { corpus, hasCorpora, tempFolder } from "../../support/files.js";
import { batchOf, bytesOf, csv, rowsOf } from "../../support/tables.js";
import { categorical, contentOf, EVERY_TYPE } from "../../support/typed-files.js";

const arrowOf = (stages, options, settings) => bytesOf(stages, (target) => writeArrow(target, options), settings);

describe.each(["file", "stream"])("the %s format", (format) => {
  const polars = (bytes) => (format === "file" ? pl.readIPC(bytes) : pl.readIPCStream(bytes));

  test("is read by apache-arrow", async () => {
    const table = tableFromIPC(await arrowOf([[EVERY_TYPE]], { format }));
    expect(table.schema.fields.map(String)).toEqual([
      "nothing: Null",
      "flag: Bool",
      "count: Int64",
      "ratio: Float64",
      "text: Utf8",
      "day: Date32<DAY>",
      "clock: Time64<MICROSECOND>",
      "local: Timestamp<MICROSECOND>",
      "instant: Timestamp<MICROSECOND, UTC>",
      "size: Dictionary<Int8, Utf8>",
      "grade: Dictionary<Int8, Int64>",
      "tags: List<Utf8>",
      "grid: List<List<Int64>>",
      "sizes: List<Dictionary<Int8, Utf8>>",
    ]);
    const values = (name) => [...table.getChild(name)];
    expect(values("flag")).toEqual([true, null, false, true]);
    expect(values("count")).toEqual([-(2n ** 63n), null, 2n ** 63n - 1n, -7n]);
    expect(values("ratio")).toEqual([0.1, null, -0, Infinity]);
    expect(values("text")).toEqual(["", null, "smør 😀", "NA"]);
    expect(values("day")[2]).toBe(Date.UTC(2024, 1, 29));
    expect(values("clock")).toEqual([0n, null, 86_399_999_999n, 45_000_250_000n]);
    expect(table.getChild("local").data[0].values[0]).toBe(253_402_300_799_999_999n);
    expect(values("size")).toEqual(["L", null, "S", "L"]);
    expect(values("tags").map((list) => list && [...list])).toEqual([["a", null], null, [], ["b"]]);
    const [{ type, dictionary }] = table.getChild("size").data;
    expect([type.isOrdered, [...dictionary]]).toEqual([true, ["S", "M", "L"]]);
  });

  test("is read by Polars, with one dictionary over many record batches", async () => {
    const length = 70_000;
    const keys = Array.from({ length }, (_, row) => (row % 9 ? `k${Math.floor(row / 300)}` : null));
    const frame = polars(await arrowOf([[Batch.from({ key: keys, n: keys.map((_, row) => row) })]], { format }));
    expect(frame.dtypes.map(({ variant }) => variant)).toEqual(["Categorical", "Int64"]);
    expect(frame.getColumn("key").cast(pl.String).toArray()).toEqual(keys);
    expect(frame.getColumn("n").sum()).toBe((length * (length - 1)) / 2);
  });

  test("comes back from Polars with the same values", async () => {
    const frame = polars(await arrowOf([[EVERY_TYPE]], { format }));
    expect(await rowsOf([readArrow(frame.writeIPC())])).toEqual(EVERY_TYPE.toRows());
  });

  test("shows both the schema of an empty result", async () => {
    const bytes = await arrowOf([csv("a,b\n1,x\n"), filter("a > 1")], { format });
    expect(tableFromIPC(bytes).schema.fields.map(String)).toEqual(["a: Int64", "b: Utf8"]);
    expect(polars(bytes).columns).toEqual(["a", "b"]);
  });
});

test.each([
  [128, 8],
  [129, 16],
  [32_768, 16],
  [32_769, 32],
])("%i levels take indexes of %i bits", (count, bits) => {
  const levels = Array.from({ length: count }, (_, level) => level);
  const table = tableFromIPC(encodeArrow(Batch.from({ c: categorical([count - 1, null, 0], levels) })));
  expect(table.schema.fields[0].type.indices.bitWidth).toBe(bits);
  expect([...table.getChild("c")]).toEqual([BigInt(count - 1), null, 0n]);
});

test("field metadata tells pooled from categorical", async () => {
  const batch = Batch.from({ a: ["x"], b: ["x"], c: categorical(["x"], ["x"]) });
  const { fields } = tableFromIPC(await arrowOf([[batch]], { pool: { b: true } })).schema;
  expect(fields.map(({ metadata }) => metadata.get("weir"))).toEqual([
    '{"version":1,"storage":"plain"}',
    '{"version":1,"storage":"pooled"}',
    '{"version":1,"storage":"categorical"}',
  ]);
});

test("a record batch ends at 65,536 rows or 8 MB, whatever the batches were", async () => {
  const lengths = async (values, batchSize) =>
    [...RecordBatchReader.from(await arrowOf([[Batch.from({ values })]], { pool: false }, { batchSize }))].map(
      (one) => one.numRows,
    );
  expect(await lengths(Array(70_000).fill(1), 999)).toEqual([65_536, 4464]);
  expect(await lengths(Array(5).fill("x".repeat(3 << 20)), 2)).toEqual([3, 2]);
});

test("a pool that cannot fit the budget is a clear error", async () => {
  const batch = Batch.from({ s: Array.from({ length: 40 }, (_, row) => String(row).repeat(1 << 17)) });
  await expect(arrowOf([[batch]], { pool: true }, { memory: "1MB" })).rejects.toMatchObject({ code: "LIMIT" });
});

test("the extension chooses the format", async () => {
  const folder = tempFolder();
  for (const name of ["a.arrow", "a.arrows"]) await pipeline(fromRows([{ a: 1 }]), writeArrow(join(folder, name)));
  expect(
    RecordBatchReader.from(readFileSync(join(folder, "a.arrow")))
      .open()
      .isFile(),
  ).toBe(true);
  expect(
    RecordBatchReader.from(readFileSync(join(folder, "a.arrows")))
      .open()
      .isStream(),
  ).toBe(true);
  expect(() => formatArrow({ format: "steam" })).toThrow('Did you mean "stream"?');
});

test("formatArrow and parseArrow work in pipeline() and in it-pipe", async () => {
  const bytes = await pipeline(Readable.from([EVERY_TYPE]), formatArrow({ format: "stream" }), buffer);
  const batch = await pipe([bytes], parseArrow(), formatArrow(), parseArrow(), (batches) => batchOf([batches]));
  expect(contentOf(batch)).toEqual(contentOf(EVERY_TYPE));
});

test("bytes in memory go both ways at once, and keep their storage", () => {
  const [pooled] = decodeArrow(encodeArrow(Batch.from({ a: ["x"], b: ["y"] }), { pool: { a: true } }));
  const [again] = decodeArrow(encodeArrow(pooled, { format: "stream" }));
  expect(again.toRows()).toEqual([{ a: "x", b: "y" }]);
  expect(again.columns.map(({ isPooled }) => isPooled)).toEqual([true, false]);
  expect(decodeArrow(encodeArrow(pooled), { types: { b: "categorical" } })[0].column("b").type).toBe("categorical");
});

test.skipIf(!hasCorpora)("airports.csv has exactly state and country as dictionaries", async () => {
  const path = corpus("real", "airports.csv");
  const bytes = await arrowOf([readCsv(path)]);
  const coded = tableFromIPC(bytes).schema.fields.filter(({ type }) => type.dictionary);
  expect(coded.map(({ name }) => name)).toEqual(["state", "country"]);
  expect(await rowsOf([readArrow(bytes)])).toEqual(await rowsOf([readCsv(path)]));
});
