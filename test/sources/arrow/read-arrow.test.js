import { readFileSync } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { gzipSync } from "node:zlib";
import * as arrow from "apache-arrow";
import pl from "nodejs-polars";
import { describe, expect, test } from "vitest";
import { Batch, collect, drop, groupBy, parseArrow, readArrow, select } from "../../../src/index.js";
import { encodeArrow } from "../../../src/sinks/arrow/formatter.js";
import { fixture } from "../../support/files.js";
import { batchOf, rowsOf, textOf } from "../../support/tables.js";
import { decodeAll, EVERY_TYPE, survivesMutation } from "../../support/typed-files.js";

const { Field, Table, makeData, makeVector, tableToIPC, vectorFromArray } = arrow;

const ipc = (columns, format = "stream") => tableToIPC(new Table(columns), format);
const raw = (type, data) => makeVector(makeData({ type, data }));
const columnsOf = async (source) => {
  const { names, columns } = await batchOf([source]);
  return Object.fromEntries(names.map((name, index) => [name, columns[index].toArray()]));
};
const byteByByte = (bytes) => Readable.from(Array.from(bytes, (byte) => Buffer.of(byte)));

describe.each(["file", "stream"])("apache-arrow's %s format", (format) => {
  const city = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16());
  // The builder sends each batch's new values as a delta.
  const parts = [
    ...arrow.builderThroughIterable({ type: city, highWaterMark: 2, nullValues: [null] })(["b", "a", null, "c", "a"]),
  ];
  const bytes = ipc({ city: parts.reduce((all, part) => all.concat(part)) }, format);
  const cities = { city: ["b", "a", null, "c", "a"] };

  test("is read with its dictionary deltas, as a pooled column", async () => {
    expect(await columnsOf(readArrow(bytes))).toEqual(cities);
    const column = (await pipeline(readArrow(bytes), collect())).column("city");
    expect([column.type, column.isPooled]).toEqual(["string", true]);
  });

  test("is read from a pipe however it is cut, through gzip, and through scratch", async () => {
    expect(await columnsOf(byteByByte(bytes).pipe(parseArrow()))).toEqual(cities);
    expect(await columnsOf(readArrow(gzipSync(bytes)))).toEqual(cities);
    expect(await rowsOf([readArrow(byteByByte(bytes))], { memory: 100 })).toHaveLength(5);
  });

  test("is an error when cut off anywhere", async () => {
    for (let size = 0; size < bytes.length; size++) {
      await expect(decodeAll(readArrow(bytes.subarray(0, size))), `${size}`).rejects.toMatchObject({
        code: "BAD_FILE",
      });
    }
  });
});

describe.each(["uncompressed", "lz4", "zstd"])("Polars' files, %s,", (compression) => {
  // Long enough for several linked LZ4 blocks, and for several steps through one record batch.
  const text = Array.from({ length: 17_000 }, (_, row) =>
    row % 7 ? `${"long text ø ".repeat(row % 3)}${row % 1000}` : null,
  );
  const frame = pl.DataFrame({ text, n: text.map((_, row) => row / 2), pooled: pl.Series(text).cast(pl.Categorical) });

  test.each(["writeIPC", "writeIPCStream"])("from %s are read", async (write) => {
    expect(await columnsOf(readArrow(frame[write]({ compression })))).toEqual({
      text,
      n: text.map((_, row) => row / 2),
      pooled: text,
    });
  });
});

test("a footer that leaves a batch out is an error", async () => {
  const bytes = Buffer.from(ipc({ n: vectorFromArray([1]).concat(vectorFromArray([2])) }, "file"));
  expect(await columnsOf(readArrow(bytes))).toEqual({ n: [1, 2] });
  const footer = bytes.length - 10 - bytes.readInt32LE(bytes.length - 10);
  // The count of record batches, and the offset of the first.
  bytes[bytes.indexOf(Buffer.of(2, 0, 0, 0, 8, 0, 0, 0), footer)] = 1;
  await expect(rowsOf([readArrow(bytes)])).rejects.toThrow("the footer does not list every message");
});

test("a stream flows before it has ended", async () => {
  const pipe = new PassThrough();
  pipe.write(ipc({ n: vectorFromArray([1.5]) }).subarray(0, -8));
  for await (const batch of readArrow(pipe)) {
    expect(batch.toRows()).toEqual([{ n: 1.5 }]);
    break;
  }
  expect.assertions(1);
});

test("a stream without its end marker is read only on request, and with a warning", async () => {
  const bytes = ipc({ n: vectorFromArray([1.5]) }).subarray(0, -8);
  await expect(rowsOf([readArrow(bytes)])).rejects.toThrow('{ onError: "skip" }');
  const warnings = [];
  expect(
    await rowsOf([readArrow(bytes, { onError: "skip" })], { onWarning: ({ code }) => warnings.push(code) }),
  ).toEqual([{ n: 1.5 }]);
  expect(warnings).toEqual(["NO_END_MARKER"]);
});

test("streams end to end are one table, and files end to end are an error", async () => {
  const twice = (format, name) =>
    Buffer.concat([ipc({ n: vectorFromArray([1]) }, format), ipc({ [name]: vectorFromArray([2]) }, format)]);
  expect(await columnsOf(readArrow(twice("stream", "n")))).toEqual({ n: [1, 2] });
  await expect(rowsOf([readArrow(twice("stream", "m"))])).rejects.toThrow("other columns");
  await expect(rowsOf([readArrow(twice("file", "n"))])).rejects.toMatchObject({ code: "BAD_FILE" });
});

test("views, runs, half floats, narrow decimals and odd dictionaries are read", async () => {
  const lists = [[1, 2], null, [], [3, null]];
  expect(await columnsOf(readArrow(fixture("foreign", "layouts.arrows")))).toEqual({
    half: [1.5, null, -0.25, Infinity],
    u64: ["0", null, "9223372036854775808", "18446744073709551615"],
    view: ["short", null, "more than twelve bytes: ø", ""],
    list_view: lists,
    large_list_view: lists,
    runs: ["a", "a", null, "b"],
    decimal32: [1.5, null, -0.05, 0],
    hundreds: [1200, null, -100, 0],
    repeats: ["x", null, "x", "y"],
    "point.x": [2, null, 1, 2],
    "point.y": [null, null, "a", null],
  });
});

test("an ordered dictionary is a categorical, whose replacement unites the levels", async () => {
  const size = (await batchOf([readArrow(fixture("foreign", "replaced.arrows"))])).column("size");
  expect([size.type, size.toArray(), size.levels, size.isOrdered]).toEqual([
    "categorical",
    ["S", "M", "L"],
    ["S", "M", "L"],
    true,
  ]);
});

test("a struct gives dotted columns that know their path", async () => {
  const struct = (members) =>
    new arrow.Struct(Object.entries(members).map(([name, type]) => new Field(name, type, true)));
  const type = struct({ x: new arrow.Int32(), in: struct({ y: new arrow.Bool() }) });
  const batch = await batchOf([readArrow(ipc({ at: vectorFromArray([{ x: 1, in: { y: true } }, null], type) }))]);
  expect(batch.toRows()).toEqual([
    { "at.x": 1, "at.in.y": true },
    { "at.x": null, "at.in.y": null },
  ]);
  expect(batch.fields.map(({ path }) => path)).toEqual([
    ["at", "x"],
    ["at", "in", "y"],
  ]);
});

describe("a decimal", () => {
  const decimals = (scale, ...unscaled) => {
    const words = BigUint64Array.from(unscaled.flatMap((value) => [value, value >> 64n]));
    return readArrow(ipc({ d: raw(new arrow.Decimal(scale, 38, 128), new Uint32Array(words.buffer)) }));
  };

  test("keeps its digits and is a number", async () => {
    expect(await textOf([decimals(2, 150n, -5n, 10n ** 20n)])).toBe("d\n1.50\n-0.05\n1000000000000000000.00\n");
    expect(await rowsOf([decimals(2, 150n, -25n), groupBy([], { d: "sum(d)" })])).toEqual([{ d: 1.25 }]);
    expect(await columnsOf(decimals(0, 2n ** 63n - 1n))).toEqual({ d: [2n ** 63n - 1n] });
  });

  test("is text where a number would lose a digit", async () => {
    expect(await columnsOf(decimals(2, 150n, 123456789012345678901n))).toEqual({
      d: ["1.50", "1234567890123456789.01"],
    });
    expect(await columnsOf(decimals(0, 2n ** 63n))).toEqual({ d: ["9223372036854775808"] });
    await expect(rowsOf([decimals(2, 123456789012345678901n), groupBy([], { d: "sum(d)" })])).rejects.toThrow(
      'types: { d: "float" }',
    );
  });
});

describe("nanoseconds", () => {
  const stamps = (...nanos) => ipc({ t: raw(new arrow.TimestampNanosecond("UTC"), BigInt64Array.from(nanos)) });

  test("are a timestamp while all are whole microseconds", async () => {
    const column = (await batchOf([readArrow(stamps(1000n, -1000n))])).column("t");
    expect([column.type, ...column]).toEqual([
      "timestamp",
      "1970-01-01T00:00:00.000001Z",
      "1969-12-31T23:59:59.999999Z",
    ]);
  });

  test("are otherwise kept as text, also when the odd one comes late", async () => {
    const late = Buffer.concat([stamps(10n ** 9n), stamps(-1n)]);
    expect(await columnsOf(readArrow(late))).toEqual({ t: ["1970-01-01T00:00:01Z", "1969-12-31T23:59:59.999999999Z"] });
  });

  test("are cut on request, with a warning", async () => {
    const warnings = [];
    const rows = await rowsOf([readArrow(stamps(1999n), { types: { t: "timestamp" } })], {
      onWarning: ({ code }) => warnings.push(code),
    });
    expect([rows, warnings]).toEqual([[{ t: "1970-01-01T00:00:00.000001Z" }], ["CUT_NANOSECONDS"]]);
  });
});

describe("a type that weir cannot hold", () => {
  const bytes = ipc({ n: vectorFromArray([1]), blob: vectorFromArray([Buffer.from("ok")], new arrow.Binary()) });

  test("is an error only when its column is used", async () => {
    expect(await textOf([readArrow(bytes), drop("blob")])).toBe("n\n1\n");
    expect(await textOf([readArrow(bytes, { typeMap: { float: "int" }, missing: "?" }), select("n")])).toBe("n\n1\n");
    expect(await textOf([readArrow(bytes), groupBy("n", { rows: "count()" })])).toBe("n,rows\n1,1\n");
    await expect(textOf([readArrow(bytes)])).rejects.toThrow('column "blob" has the Arrow type binary');
  });

  test("gives its raw values on request, if they are text", async () => {
    expect(await textOf([readArrow(bytes, { types: { blob: "string" } })])).toBe("n,blob\n1,ok\n");
    const invalid = ipc({ blob: vectorFromArray([Buffer.of(0xc3), Buffer.of(0xb8)], new arrow.Binary()) });
    await expect(textOf([readArrow(invalid, { types: "string" })])).rejects.toMatchObject({
      code: "BAD_VALUE",
      column: "blob",
    });
  });
});

test("metadata from a newer weir is refused, and a key that is merely new is not", async () => {
  const noted = (note) => {
    const schema = new arrow.Schema([new Field("n", new arrow.Float64(), true, new Map([["weir", note]]))]);
    return readArrow(tableToIPC(new Table(schema)));
  };
  await expect(rowsOf([noted('{"version":2}')])).rejects.toThrow(/version 2.*Upgrade weir/);
  await expect(rowsOf([noted("{")])).rejects.toMatchObject({ code: "BAD_FILE" });
  expect(await textOf([noted('{"version":1,"storage":"plain","more":true}')])).toBe("n\n");
});

test("other data is said not to be Arrow", async () => {
  await expect(rowsOf([readArrow(Buffer.from("name,age\nAda,36\n"))])).rejects.toThrow("not Arrow data");
});

describe("with a few bytes changed", () => {
  const frame = pl.DataFrame({ text: ["a", null, "more than twelve bytes"], list: [[1], [2, 3], []] });
  test.each([
    ["our file", encodeArrow(EVERY_TYPE), 4],
    ["our stream", encodeArrow(EVERY_TYPE, { format: "stream" }), 4],
    ["a file of nothing but missing values", encodeArrow(Batch.from({ nothing: [null] })), 1],
    ["a stream of other layouts", readFileSync(fixture("foreign", "layouts.arrows")), 4],
    ["an LZ4 file", frame.writeIPC({ compression: "lz4" }), 3],
    ["a zstd stream", frame.writeIPCStream({ compression: "zstd" }), 3],
  ])("%s gives all its rows or a WeirError", (_, bytes, rows) => survivesMutation(bytes, readArrow, rows, 120));
});
