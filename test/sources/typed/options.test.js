import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Batch, readArrow, readParquet, writeArrow, writeParquet } from "../../../src/index.js";
import { tempFolder } from "../../support/files.js";
import { sandbox } from "../../support/shell.js";
import { batchOf, bytesOf, rowsOf, textOf } from "../../support/tables.js";

describe.each([
  ["Arrow", writeArrow, readArrow],
  ["Parquet", writeParquet, readParquet],
])("reading %s", (_format, write, read) => {
  const stored = (columns) => bytesOf([[Batch.from(columns)]], write);
  const sales = () =>
    stored({ zip: [731, 48210, null], day: ["01/02/2024", "NA", "13/02/2024"], ref: ["410", "K9", "7"] });

  test("stops at a limit", async () => {
    expect(await textOf([read(await stored({ n: [1, 2, 3] }), { limit: 2 })])).toBe("n\n1\n2\n");
    expect(await textOf([read(await stored({ n: [1, 2, 3] }), { limit: 0 })])).toBe("n\n");
  });

  test("takes several files, whose types widen, and shares of them", async () => {
    const paths = ["a", "b"].map((name) => join(tempFolder(), name));
    writeFileSync(paths[0], await stored({ n: [1, 2], s: ["x", "y"] }));
    writeFileSync(paths[1], await stored({ n: [2.5] }));
    const batch = await batchOf([read(paths, { concat: "union", fileColumn: "file" })]);
    expect(batch.column("n").type).toBe("float");
    expect(batch.row(2)).toEqual({ n: 2.5, s: null, file: paths[1] });
    await expect(rowsOf([read(paths)])).rejects.toMatchObject({ code: "SCHEMA_MISMATCH" });
    const shares = await Promise.all(["1/2", "2/2"].map((part) => rowsOf([read(paths[0], { part })])));
    expect(shares).toEqual([[{ n: 1, s: "x" }], [{ n: 2, s: "y" }]]);
  });

  test("keeps the stated types, however a string looks", async () => {
    expect((await batchOf([read(await sales())])).columns.map(({ type }) => type)).toEqual(["int", "string", "string"]);
  });

  test("converts a column as its text would be read, whatever the batch size", async () => {
    const types = { zip: "string", day: "date", ref: (text) => text.length };
    expect(await rowsOf([read(await sales(), { types })], { batchSize: 1 })).toEqual([
      { zip: "731", day: "2024-02-01", ref: 3 },
      { zip: "48210", day: null, ref: 2 },
      { zip: null, day: "2024-02-13", ref: 1 },
    ]);
  });

  test("makes categoricals, maps types, and blanks missing values", async () => {
    const batch = await batchOf([
      read(await sales(), { types: { ref: "categorical" }, typeMap: { int: "float" }, missing: ["731", "K9"] }),
    ]);
    expect([batch.column("zip").type, ...batch.column("zip")]).toEqual(["float", null, 48210, null]);
    expect(batch.column("ref").levels).toEqual(["410", "7"]);
  });

  test("names the row of a value that does not fit, or lets it pass on request", async () => {
    const refs = async (options) =>
      (await rowsOf([read(await sales(), { types: { ref: "int" }, ...options })])).map(({ ref }) => ref);
    await expect(refs()).rejects.toThrow('in row 2, "K9" in column "ref" is not an int');
    expect(await refs({ onError: "missing" })).toEqual([410, null, 7]);
    const rejects = join(tempFolder(), "rejects.csv");
    expect(await refs({ rejects })).toEqual([410, 7]);
    expect(readFileSync(rejects, "utf8")).toContain("48210");
  });

  test("suggests the nearest name for a column that an option misspells", async () => {
    await expect(rowsOf([read(await sales(), { types: { zpi: "int" } })])).rejects.toThrow('Did you mean "zip"?');
  });
});

test("the command nests JSON again after both formats", () => {
  const json = '{"a":{"b":1,"c":[1,2]},"x.y":true}\n';
  const script = "weir cat in.jsonl --to arrow | weir cat --to parquet | weir cat --to jsonl";
  expect(sandbox({ "in.jsonl": json }).bash(script).stdout).toBe(json);
});

test("the command tells the formats by extension and by content, in a pipe too", () => {
  const { status, stdout, stderr } = sandbox({ "a.csv": "PAR1,n\nx,1\n" }).bash(`
    set -e -o pipefail
    weir cat -o a.arrow < a.csv
    weir cat a.arrow -o a.parquet.gz
    weir cat a.parquet.gz --to arrows | weir cat --to parquet | weir cat --to arrow | weir cat a.csv a.arrow -`);
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: "PAR1,n\nx,1\nx,1\nx,1\n", stderr: "" });
});
