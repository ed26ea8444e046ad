import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { chosenParser } from "../../src/columns/text/inference-state.js";
import { uniteFormats } from "../../src/columns/unify/unite-text.js";
import { derive, groupBy, readCsv, sort, top } from "../../src/index.js";
import { tempFolder } from "../support/files.js";
import { batchesOf, batchOf, csv, textOf } from "../support/tables.js";

/** A source of one file for each list of cells. */
function files(lists, options) {
  const folder = tempFolder();
  const paths = lists.map((cells, index) => {
    const path = join(folder, `${index}.csv`);
    writeFileSync(path, `d\n${cells.join("\n")}\n`);
    return path;
  });
  return readCsv(paths, options);
}

const linesOf = async (stages, options) => (await textOf(stages, options)).trimEnd().split("\n").slice(1);

const DAY_FIRST = ["13/02/2024", "25/12/2023"];
const MONTH_FIRST = ["02/14/2024", "12/26/2023"];
const ISO = ["2024-01-05"];

describe.each([{}, { batchSize: 1 }])("dates of several files, with %o", (options) => {
  test("sort by value, and stay as they were typed", async () => {
    const sorted = await linesOf([files([DAY_FIRST, ISO, ["3 Jan 2024", "NA"]]), sort("d")], options);
    expect(sorted).toEqual(["25/12/2023", "3 Jan 2024", "2024-01-05", "13/02/2024", "NA"]);
  });

  test("give their top, their ranks and their groups by value", async () => {
    const input = () => files([DAY_FIRST, [...ISO, "2024-02-13"]]);
    expect(await linesOf([files([ISO, DAY_FIRST]), top("d desc", { n: 1 })], options)).toEqual(["13/02/2024"]);
    expect((await batchOf([input(), derive("r = rank(d)")], options)).column("r").toArray()).toEqual([3, 1, 2, 3]);
    expect(await linesOf([input(), groupBy("d", "count()", { sort: true })], options)).toEqual([
      "25/12/2023,1",
      "2024-01-05,1",
      "13/02/2024,2",
    ]);
  });

  test("are each decoded by their own order, also as keys", async () => {
    const input = files([
      ["01/02/2024", "13/02/2024"],
      ["01/02/2024", "02/13/2024"],
    ]);
    expect(await linesOf([input, groupBy("d", "count()", { sort: true })], options)).toEqual([
      "2024-01-02,1",
      "2024-02-01,1",
      "2024-02-13,2",
    ]);
  });

  test("unite with those that a pattern reads", async () => {
    const input = files([["13|02|24"], ISO], { dateFormat: "%d|%m|%y", delim: "," });
    expect(await linesOf([input, sort("d")], options)).toEqual(["2024-01-05", "2024-02-13"]);
  });

  const OPEN = ["01/02/2024"];
  const orders = (a, b, c) => [[[a, b, c]], [[a, c, b]], [[b, a, c]], [[b, c, a]], [[c, a, b]], [[c, b, a]]];

  test.each(orders(OPEN, DAY_FIRST, ISO))("lend their order to a file that leaves it open: %j", async (lists) => {
    const sorted = await linesOf([files(lists), sort("d")], options);
    expect(sorted).toEqual(["25/12/2023", "2024-01-05", "01/02/2024", "13/02/2024"]);
  });

  test.each(orders(OPEN, DAY_FIRST, MONTH_FIRST))("are text if they offer it both orders: %j", async (lists) => {
    const { columns } = await batchOf([files(lists), sort("d")], options);
    expect([columns[0].type, columns[0].length]).toEqual(["string", 5]);
  });

  test.each(orders(["soon"], DAY_FIRST, ISO))("are text beside text: %j", async (lists) => {
    expect(await linesOf([files(lists), sort("d")], options)).toEqual(lists.flat().sort());
  });
});

test("inputs without names unite too", async () => {
  const inputs = [DAY_FIRST, ISO].map((cells) => Buffer.from(`d\n${cells.join("\n")}\n`));
  expect(await linesOf([readCsv(inputs), sort("d")])).toEqual(["25/12/2023", "2024-01-05", "13/02/2024"]);
});

test("two formats unite unless they disagree about a cell", async () => {
  const formatOf = async (cells) => (await batchesOf([csv(`d\n${cells.join("\n")}\n`)]))[0].columns[0].format;
  const [day, month, iso, text] = await Promise.all([DAY_FIRST, MONTH_FIRST, ISO, ["soon"]].map(formatOf));
  const typeOf = ({ parsers, head }) => chosenParser(parsers, head)?.type ?? "string";
  expect(typeOf(uniteFormats(day, iso))).toBe("date");
  expect(typeOf(uniteFormats(uniteFormats(day, iso), text))).toBe("string");
  expect(uniteFormats(day, month)).toBeUndefined();
});
