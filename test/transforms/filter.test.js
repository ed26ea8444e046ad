import { expect, test } from "vitest";
import { filter, fromRows } from "../../src/index.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

const data = "k,v\na,1.50\nb,\na,3\nb,4\n";

test("keeps the rows that are true, as typed, and drops those that are missing", async () => {
  expect(await textOf([csv(data), filter("v < 4")])).toBe("k,v\na,1.50\na,3\n");
  expect(await textOf([csv(data), filter("!(v < 4)")])).toBe("k,v\nb,4\n");
});

test("an empty result keeps its columns, and empty input gives none", async () => {
  expect(await textOf([csv(data), filter("false")])).toBe("k,v\n");
  expect(await textOf([csv("k,v\n"), filter("v > mean(v)", { by: "k" })])).toBe("k,v\n");
  expect(await rowsOf([fromRows([]), filter("v > 1")])).toEqual([]);
});

test("aggregates and windows work within the groups", async () => {
  expect(await textOf([csv(data), filter("v == max(skipMissing(v))", { by: "k" })])).toBe("k,v\na,3\nb,4\n");
  expect(await textOf([csv(data), filter("rowNumber() == 1", { by: "k" })])).toBe("k,v\na,1.50\nb,\n");
  expect(await textOf([csv(data), filter("count(v) == count()", { by: { upper: "upper(k)" } })])).toBe(
    "k,v\na,1.50\na,3\n",
  );
});

test("comparing with null is pointed out", async () => {
  const warnings = [];
  expect(
    await rowsOf([csv(data), filter("v != null")], { onWarning: ({ message }) => warnings.push(message) }),
  ).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining("isMissing")]);
});

test("a function gets each row, or with by each group", async () => {
  expect(await textOf([csv(data), filter((row) => row.v && row.k === "b")])).toBe("k,v\nb,4\n");
  expect(await textOf([csv(data), filter((_, key) => key.k === "b", { by: "k" })])).toBe("k,v\nb,\nb,4\n");
  expect(await textOf([csv(data), filter((group) => group.toRows().map(({ v }) => v > 2), { by: "k" })])).toBe(
    "k,v\na,3\nb,4\n",
  );
  await expect(rowsOf([csv(data), filter(async () => false)])).rejects.toThrow(/promise/);
});

test("a mistyped option is refused", () => {
  expect(() => filter("true", { bye: "k" })).toThrow(/Did you mean "by"/);
});

test("a function of a group counts as JS would count it", async () => {
  const stage = filter((rows) => rows.length - 1, { by: "g" });
  expect(await textOf([csv("g\na\nb\na\n"), stage])).toBe("g\na\na\n");
});
