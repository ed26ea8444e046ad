import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join as joinPath } from "node:path";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { tempFolder } from "../support/files.js";
import { batchOf, csv, pipedCsv, rowsOf, textOf } from "../support/tables.js";

const { collect, derive, filter, groupBy, readCsv, run, sort, writeCsv } = weir;

/** A head of a few rows, so that a short text has late values. */
const SMALL = { headSize: 32, blockSize: 32, threads: 1 };

const lines = (header, usual, ...last) => `${[header, ...new Array(40).fill(usual), ...last].join("\n")}\n`;
const files = (...texts) => readCsv(texts.map((text) => Buffer.from(text)));

async function watched(stages, options = SMALL) {
  const warnings = [];
  const text = await textOf(stages, { ...options, onWarning: ({ code }) => warnings.push(code) });
  return { text, warnings };
}

/** How many times a job began to read its input. */
async function attemptsOf(stages, options = SMALL) {
  let [attempts, latest] = [0, Infinity];
  const onProgress = ({ rows }) => {
    if (rows <= latest) attempts++;
    latest = rows;
  };
  await textOf(stages, { ...options, onProgress });
  return attempts;
}

describe("several files", () => {
  test("are typed as one, also under pipeline()", async () => {
    const source = () => files("a,b\n9,10\n", "a,b\nK9,x\n");
    expect(await textOf([source(), derive("y = a + b")])).toBe("a,b,y\n9,10,910\nK9,x,K9x\n");
    const table = await pipeline(source(), derive("y = a + b"), collect());
    expect(table.column("y").toArray()).toEqual(["910", "K9x"]);
  });

  test("past those that are looked at, by starting over", async () => {
    const source = files(...new Array(70).fill("a,b\n9,10\n"), "a,b\nK9,x\n");
    expect(await textOf([source, derive("y = a + b"), weir.distinct()])).toBe("a,b,y\n9,10,910\nK9,x,K9x\n");
  });

  test.each([
    ["sort", () => [sort("d")]],
    ["top", () => [weir.top("d", 3)]],
    ["rank", () => [derive("r = rank(d)"), sort("r")]],
    ["group", () => [groupBy("d", "count()", { sort: true })]],
  ])("unite their dates by value: %s", async (_, stages) => {
    const batch = await batchOf([
      files("d\n13/02/2024\n25/12/2023\n", "d\n2024-01-05\n"),
      ...stages(),
      derive("d = month(d)"),
    ]);
    expect(batch.column("d").toArray()).toEqual([12, 1, 2]);
  });

  test("keep their own number marks, and share a type", async () => {
    const stages = [files("a;b\n1;x\n", "a;b\n1,5;y\n2,25;z\n"), weir.select("@float"), groupBy([], "sum(a)")];
    expect(await rowsOf(stages)).toEqual([{ a_sum: 4.75 }]);
  });

  test("are not typed by rows past the limit", async () => {
    const source = readCsv([Buffer.from("a\n1\n2\n"), Buffer.from("a\nK9\n")], { limit: 2 });
    expect(await textOf([source, groupBy([], "sum(a)")])).toBe("a_sum\n3\n");
  });
});

describe("a job over files starts over", () => {
  test.each([1, 2])("for a float after 400,000 ints (threads %i)", async (threads) => {
    const source = csv(`x\n${"123456789\n".repeat(400_000)}0.5\n`);
    const stages = [source, filter("x * x % 2 == 1"), groupBy([], "count()")];
    expect(await watched(stages, { threads, blockSize: 1 << 18 })).toEqual({ text: "count\n0\n", warnings: [] });
  });

  test("only if a committed column widens", async () => {
    const source = () => csv(lines("a,b", "1,2", "3,K9"));
    expect(await attemptsOf([source(), filter("a > 0"), sort("b")])).toBe(1);
    expect(await attemptsOf([source(), filter("b == b")])).toBe(2);
  });

  test("three times at most, however many columns widen", async () => {
    const names = [..."abcdef"];
    const late = names.flatMap((name) => [
      names.map((other) => (other === name ? "0.5" : "1")).join(),
      ...new Array(9).fill("1,1,1,1,1,1"),
    ]);
    expect(await attemptsOf([csv(lines(names, "1,1,1,1,1,1", ...late)), derive("y = a + b + c + d + e + f")])).toBe(4);
  });

  test("after a failure that a later value settles", async () => {
    const stages = (last) => [csv(lines("x", "4000000000", last)), groupBy([], "n = count(x * x * x)")];
    expect(await textOf(stages("0.5"), SMALL)).toBe("n\n41\n");
    await expect(textOf(stages("5"), SMALL)).rejects.toMatchObject({ code: "OVERFLOW" });
    const joined = [csv(lines("k", "NA", "", "K9").replace("NA", "1")), weir.join(csv("k,r\nK9,x\n"), { on: "k" })];
    expect(await textOf(joined, SMALL)).toBe("k,r\nK9,x\n");
  });

  test("and leaves one output, one rejects file and one of each warning", async () => {
    const folder = tempFolder();
    const [input, output, rejects] = ["in.csv", "out.csv.gz", "bad.csv"].map((name) => joinPath(folder, name));
    writeFileSync(input, `a,b\n1,2,3\n${lines("9,10", "9,10", "K9,x")}`);
    const warnings = [];
    const source = readCsv(input, { rejects, header: 1 }).on("warning", ({ code }) => warnings.push(code));
    await run([source, derive("y = a + b"), weir.distinct(), writeCsv(output)], SMALL);
    expect(String(gunzipSync(readFileSync(output)))).toBe("a,b,y\n9,10,910\nK9,x,K9x\n");
    expect(readFileSync(rejects, "utf8").trim().split("\n")).toHaveLength(2);
    expect([readdirSync(folder).sort(), warnings]).toEqual([["bad.csv", "in.csv", "out.csv.gz"], ["BAD_ROWS"]]);
  });

  test("without the warnings that the narrower type gave", async () => {
    const stages = [csv(lines("x", "1", "0.5")), weir.stack(), weir.distinct()];
    expect(await watched(stages)).toEqual({ text: "variable,value\nx,1\nx,0.5\n", warnings: [] });
  });

  test("but not once megabytes have gone to a stream", async () => {
    const source = csv(`x,pad\n${`9,${"p".repeat(1000)}\n`.repeat(10_000)}K9,p\n`);
    let bytes = 0;
    const target = new Writable({
      write(chunk, _encoding, done) {
        bytes += chunk.length;
        done();
      },
    });
    const job = run([source, derive("y = x + x"), writeCsv(target)], { threads: 1 });
    await expect(job).rejects.toMatchObject({ code: "BAD_VALUE", column: "x", line: 10_002 });
    expect(bytes).toBeGreaterThan(8 << 20);
  });

  test("and never calls a user's function twice", async () => {
    let calls = 0;
    const { warnings } = await watched([csv(lines("x", "1", "K9")), filter(() => ++calls > 0)]);
    expect([calls, warnings]).toEqual([41, ["LATE_TYPE"]]);
  });

  test("nor reads on after it has all that it needs", async () => {
    expect(await textOf([csv(lines("x", "1", "K9")), derive("y = x + x"), weir.head(1)], SMALL)).toBe("x,y\n1,2\n");
  });
});

describe("a job over a pipe", () => {
  test.each([
    ["exact products", lines("x", "123456789", "0.5"), () => filter("x * x % 2 == 1")],
    ["dates compared with a literal", lines("x", "13/02/2024", "soon"), () => filter('x > "2024-01-01"')],
    ["keys chosen by type", lines("x,k", "9,a", "K9,a"), () => sort("@string")],
  ])("warns of %s", async (_, text, stage) => {
    expect((await watched([pipedCsv(text), stage()])).warnings).toEqual(["LATE_TYPE"]);
  });

  test.each([
    ["a sum", () => groupBy([], "sum(x)")],
    ["a comparison", () => filter("x > 3")],
    ["small products", () => derive("y = x * x")],
  ])("is silent about a late float under %s", async (_, stage) => {
    expect((await watched([pipedCsv(lines("x", "9", "0.5")), stage()])).warnings).toEqual([]);
  });

  test.each([1, 2])(
    "fails also if the odd value comes before the rows that relied on the type (threads %i)",
    async (threads) => {
      const text = `${lines("k", "2", "K9")}${"2\n".repeat(200)}1.0\n`;
      const job = textOf([pipedCsv(text), weir.join(csv("k,r\n1,x\n"), { on: "k" })], { ...SMALL, threads });
      await expect(job).rejects.toMatchObject({ code: "BAD_VALUE", column: "k", line: 42 });
    },
  );

  test("waits to see whether two spellings of a date in doubt are one key", async () => {
    const stages = [
      pipedCsv(lines("x", "01/02/2024", "1/2/2024", ...new Array(9).fill("01/02/2024"), "13/02/2024")),
      weir.distinct(),
    ];
    expect(await textOf(stages, SMALL)).toBe("x\n01/02/2024\n13/02/2024\n");
  });

  test("waits to see whether NA and an empty cell are one key", async () => {
    const stages = (last) => [pipedCsv(lines("x,k", "NA,a", last, ",a")), weir.distinct()];
    expect(await textOf(stages("5,a"), SMALL)).toBe("x,k\nNA,a\n5,a\n");
    expect(await textOf(stages("ZA,a"), SMALL)).toBe("x,k\nNA,a\nZA,a\n,a\n");
  });
});

test.each([
  ["in the head", 0],
  ["after it", 40],
])("a JSON record that is skipped %s does not type other columns", async (_, before) => {
  const text = `${'{"a":1,"b":0}\n'.repeat(before)}{"a":1,"b":1}\n{"a":"x","b":"K9"}\n{"a":3,"b":2}\n`;
  const source = weir.readJsonl(Buffer.from(text), { types: { a: "int" }, onError: "skip" });
  expect(await rowsOf([source, groupBy([], "sum(b)")], before ? SMALL : {})).toEqual([{ b_sum: 3 }]);
});

describe.each([{}, { batchSize: 1 }, { batchSize: 3, blockSize: 16, threads: 2 }])("levels with %j", (options) => {
  const levelsOf = async (stages) => (await run([...stages, collect()], options)).column("y").levels;

  test("from plain text follow those of a categorical, sorted", async () => {
    const stages = [
      csv("c,t\nlo,z\nhi,b\nlo,m\nhi,a\n"),
      weir.categorize("c", { levels: "lo,hi" }),
      derive('y = t > "b" ? c : t'),
    ];
    expect(await levelsOf(stages)).toEqual(["lo", "hi", "a", "b", "m", "z"]);
  });

  test("of groups that are cut apart come group by group", async () => {
    const source = csv("g,x\na,1\nb,10\na,3\nc,100\na,2\nb,30\nc,300\n");
    const levels = await levelsOf([source, derive("y = cut(x, 2)", { by: "g" })]);
    expect(levels.map((level) => /\[(\d+)/.exec(level)[1])).toEqual(["1", "2", "10", "20", "100", "200"]);
  });
});

test.each([
  [{}, 3, "a,b\n2,z\n"],
  [{}, 4, "a,b\n2,z\n"],
  [{ header: "none" }, 3, "Column1,Column2\n2,z\n"],
])("skipTo within a quoted field passes the rest of its record: %j, line %i", async (options, skipTo, expected) => {
  expect(await textOf([csv('a,b\n1,"x\ny,w"\n2,z\n', { ...options, skipTo })])).toBe(expected);
});
