import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { categorize, fromRows, plot, readCsv } from "../../../src/index.js";
import { PLOT_KINDS } from "../../../src/verbs/outputs.js";
import { fixture, tempFolder } from "../../support/files.js";
import { bytesOf, csv } from "../../support/tables.js";

const drawn = async (stages, kind, options, settings) =>
  String(await bytesOf([stages].flat(), (output) => plot(kind, { ...options, output }), settings));

const unescaped = (xml) =>
  xml.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");
/** What each mark says of itself. */
const marksIn = (svg) => [...svg.matchAll(/<path aria-label="([^"]*)"/g)].map(([, label]) => unescaped(label));
const textsIn = (svg) => [...svg.matchAll(/>([^<>]+)<\/(?:text|tspan)>/g)].map(([, words]) => unescaped(words));
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");

/** The options with which a kind plots numbers `a` and `b` by category `g`. */
function optionsFor(kind, a = "a", b = "b", g = "g") {
  if (kind === "corr") return {};
  if (kind === "bar" || kind === "box") return { x: g, y: b, color: g };
  return kind === "histogram" || kind === "density" ? { x: a, color: g } : { x: a, y: b, color: g };
}

describe.each(PLOT_KINDS)("plot %s", (kind) => {
  const table = `a,b,g\n${lines(300, (i) => `${(i * 37) % 101},${((i * i) % 53) / 4},${["low", "high", "mid"][i % 3]}`)}`;

  test("is the same at any batch size and budget", async () => {
    const svg = await drawn(csv(table), kind, optionsFor(kind));
    expect(svg).toMatch(/^<svg .*<\/svg>\n$/s);
    expect(await drawn(csv(table), kind, optionsFor(kind), { batchSize: 31, memory: 1 })).toBe(svg);
  });

  test.skipIf(kind === "corr")("colours groups in level order", async () => {
    const levels = categorize("g", { levels: ["low", "never", "mid", "high"] });
    const texts = textsIn(await drawn([csv(table), levels], kind, optionsFor(kind)));
    expect(texts.filter((word) => /^(low|never|mid|high)$/.test(word)).slice(-3)).toEqual(["low", "mid", "high"]);
  });

  test.each([
    ["no bytes", ""],
    ["no rows", "a,b,g\n"],
    ["one row", "a,b,g\n1,2,u\n"],
    ["missing and non-finite values", "a,b,g\n1,2,u\n,3,\nNaN,Inf,v\n-Inf,,v\n4,5,\n"],
    ["ints beyond a float", "a,b,g\n9007199254740993,1,u\n9007199254740995,-9223372036854775807,u\n"],
    ["the widest floats", "a,b,g\n-1e150,1e-300,u\n1e150,2e-300,u\n0,3e-300,u\n"],
    ["dates", "a,b,g\n2024-02-28,1,2020-01-01\n2024-03-01,2,2021-01-01\n"],
    ["times", "a,b,g\n09:30:00,1,true\n23:59:59,2,false\n"],
    ["timestamps", "a,b,g\n2024-02-28T10:00:00.000001Z,1,u\n2024-02-28T10:00:07Z,2,u\n"],
  ])("draws %s", async (_, input) => {
    const svg = await drawn(csv(input), kind, optionsFor(kind));
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    expect(textsIn(svg).includes("No rows")).toBe(input.length <= "a,b,g\n".length);
  });

  test("keeps names and values as text, and out of generated code", async () => {
    const [a, b, g] = ["MINE a.b[0]", `MINE "it's" \\ <b>`, "MINE </svg> & \u001b[31m"];
    const values = ["MINE <i>&amp;", "__proto__", "constructor", "MINE'); \u0000\uffff"];
    const rows = values.map((value, i) => ({ [a]: i, [b]: i * i, [g]: value }));
    const compiled = vi.spyOn(globalThis, "Function");
    onTestFinished(() => compiled.mockRestore());
    const page = await drawn(fromRows(rows), kind, {
      ...optionsFor(kind, a, b, g),
      title: "MINE </title>",
      to: "html",
    });
    expect(compiled).toHaveBeenCalled();
    expect(compiled.mock.calls.flat().filter((code) => code.includes("MINE"))).toEqual([]);
    const shown =
      kind === "corr" ? [a, b] : ["MINE </svg> & \\u001b[31m", ...values.slice(0, 3), "MINE'); \\u0000\ufffd"];
    expect(textsIn(page)).toEqual(expect.arrayContaining([...shown, "MINE </title>"]));
    expect(page).not.toMatch(/<[bi]>|MINE <|(?!\n)\p{Cc}|\uffff/u);
  });
});

describe("what is drawn", () => {
  test("a histogram counts every row, and warns of those that it cannot place", async () => {
    const warnings = [];
    const svg = await drawn(
      csv("v\n0.1\n0.3\n0.3\n0.55\nNaN\nNA\n"),
      "histogram",
      { x: "v" },
      { onWarning: ({ message }) => warnings.push(message) },
    );
    expect(marksIn(svg)).toEqual(["[0.1, 0.2); count: 1", "[0.3, 0.4); count: 2", "[0.5, 0.6); count: 1"]);
    expect(textsIn(svg)).toContain("Leaves out 2 of 6 rows, for missing or non-finite values");
    expect(warnings).toEqual(["plot left out 2 of 6 rows for missing or non-finite values."]);
  });

  test("bars sum y, and show missing as a category", async () => {
    const svg = await drawn(csv("k,v\nb,1\n,5\na,-2\nb,0.5\n"), "bar", { x: "k", y: "v" });
    expect(marksIn(svg)).toEqual(["k: a; sum of v: -2", "k: b; sum of v: 1.5", "k: (missing); sum of v: 5"]);
  });

  test("of too many bars the largest are shown, and rare colours share one", async () => {
    const input = `k,v\n${lines(500, (i) => `k${1000 + i},${i}`)}`;
    const svg = await drawn(csv(input), "bar", { x: "k", y: "v" });
    expect(marksIn(svg)).toEqual(Array.from({ length: 60 }, (_, i) => `k: k${1440 + i}; v: ${440 + i}`));
    expect(textsIn(svg)).toContain("Shows the 60 largest of 500 groups");
    const colored = await drawn(csv(input), "scatter", { x: "v", y: "v", color: "k" });
    expect(marksIn(colored).filter((mark) => mark.endsWith("k: (482 more)"))).toHaveLength(482);
  });

  test("a box has exact quartiles and its outliers", async () => {
    const input = `g,v\n${lines(9, (i) => `u,${i + 1}`)}u,40\n`;
    const expected = ["g: u; q1: 3.25; median: 5.5; q3: 7.75; count: 10", "g: u; v: 40"];
    expect(marksIn(await drawn(csv(input), "box", { x: "g", y: "v" }))).toEqual(expected);
    expect(marksIn(await drawn(csv(input), "box", { x: "v", y: "g" }))).toEqual(expected);
  });

  test("a line goes in order of x", async () => {
    const svg = await drawn(csv("day,v\n2024-01-03,1\n2024-01-01,2\n2024-01-02,3\n"), "line", { x: "day", y: "v" });
    expect(marksIn(svg)).toEqual(["day: 2024-01-01; v: 2", "day: 2024-01-02; v: 3", "day: 2024-01-03; v: 1"]);
  });

  test("a long line is binned, and keeps its one spike", async () => {
    const svg = await drawn(csv(`t,v\n${lines(30_000, (i) => `${i},${i === 12_345 ? 900 : i % 7}`)}`), "line", {
      x: "t",
      y: "v",
    });
    expect(textsIn(svg)).toEqual(
      expect.arrayContaining(["900", "Binned from 30,000 rows, keeping the extremes at each pixel"]),
    );
    expect(svg.length).toBeLessThan(100_000);
  });

  test("a large scatter is a sample, and says so", async () => {
    const svg = await drawn(csv(`a,b\n${lines(6000, (i) => `${i},${i % 7}`)}`), "scatter", { x: "a", y: "b" });
    expect(marksIn(svg)).toHaveLength(5000);
    expect(textsIn(svg)).toContain("A random sample of 5,000 of 6,000 rows");
  });

  test("corr compares the numbers, over the rows where both are finite", async () => {
    const input = "a,name,b,flat\n1,u,1,7\n2,v,3,7\n3,w,2,7\n4,x,Inf,7\n";
    expect(marksIn(await drawn(csv(input), "corr"))).toEqual(
      expect.arrayContaining(["a and b: 0.50", "b and b: 1.00", "a and flat: n/a"]),
    );
    expect(marksIn(await drawn(csv(input), "corr", { x: "a, b" }))).toHaveLength(4);
  });

  test("text among numbers is an error that names the value", async () => {
    const source = csv(`v\n${"410\n".repeat(400_000)}K9\n`);
    await expect(drawn(source, "histogram", { x: "v" })).rejects.toMatchObject({ code: "BAD_VALUE", line: 400_002 });
  });
});

describe("output", () => {
  const weather = () => readCsv(fixture("weather.csv"));

  test("without a target, plot is a stage that gives bytes", async () => {
    expect(await pipeline(weather(), plot("bar", { x: "city" }), text)).toBe(
      await drawn(weather(), "bar", { x: "city" }),
    );
  });

  test("a page has tooltips, and neither scripts nor links", async () => {
    const output = join(tempFolder(), "cities.html");
    await pipeline(weather(), plot("bar", { x: "city", output }));
    const page = readFileSync(output, "utf8");
    expect(page).toMatch(/^<!doctype html>.*<title>city: Oslo; count: 4<\/title>/s);
    expect(page).not.toMatch(/<script|<link|\b(src|href)=/);
  });

  test.each([
    ["scater", { x: "a" }, 'Did you mean "scatter"?'],
    ["scatter", { x: "a" }, 'plot scatter needs { y: "COLUMN" }.'],
    ["box", {}, 'plot box needs { y: "COLUMN" }.'],
    ["histogram", { x: "a", y: "b" }, "has no use for y."],
    ["bar", { x: "a", colour: "b" }, 'Did you mean "color"?'],
    ["histogram", { x: "a", bins: 1e6 }, "bins must be 1000 or less."],
    ["density", { x: "a", to: "text" }, 'add { output: "plot.svg" }'],
    ["bar", { x: "a", output: "bars.png" }, 'cannot be written as ".png"'],
  ])("plot(%j, %j) is refused", (kind, options, message) => expect(() => plot(kind, options)).toThrow(message));

  test("without vega, text is drawn, and SVG fails before the input is read", () => {
    const folder = tempFolder();
    cpSync("dist", join(folder, "dist"), { recursive: true });
    cpSync("package.json", join(folder, "package.json"));
    const { resolve } = createRequire(import.meta.url);
    for (const name of Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies)) {
      const link = join(folder, "node_modules", name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(
        resolve
          .paths(name)
          .map((path) => join(path, name))
          .find(existsSync),
        link,
      );
    }
    const weir = (...args) =>
      spawnSync(process.execPath, ["dist/weir.cjs", "plot", "bar", "-x", "k", ...args], {
        cwd: folder,
        input: "k\na\n",
        encoding: "utf8",
      });
    expect(weir().stdout).toContain("█");
    expect(weir("-o", "bars.svg", "absent.csv")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("npm install vega"),
    });
    expect(existsSync(join(folder, "bars.svg"))).toBe(false);
  });
});

test("a channel takes any selector of one column", async () => {
  const bars = (options) => drawn(csv("g,a,b\nu,1,2\nv,3,4\n"), "bar", { ...options, to: "text" });
  expect(await bars({ x: "1", y: "`b`" })).toBe(await bars({ x: "g", y: "b" }));
  await expect(bars({ x: "g", y: "a,b" })).rejects.toThrow('"a,b" chooses 2. To draw several, stack them');
});

test("no two categories look alike", async () => {
  const long = "w".repeat(60);
  const marks = marksIn(await drawn(csv(`g,n\n${long}1,1\n${long}2,1\n(missing),1\n,1\n`), "bar", { x: "g" }));
  expect(new Set(marks).size).toBe(4);
});

test("each label of a timestamp names its day", async () => {
  const svg = await drawn(csv("t,v\n2024-03-01T05:00:00,1\n2024-03-05T05:00:00,2\n"), "line", { x: "t", y: "v" });
  expect(svg).toMatch(/>12:00<\/tspan><tspan[^>]*>2024-03-03</);
});

test("dates take the same gradient as numbers", async () => {
  const table = `n,d\n${lines(12, (i) => `${i},2024-03-${10 + i}`)}`;
  const fills = async (color) =>
    (await drawn(csv(table), "scatter", { x: "n", y: "n", color })).match(/fill="rgb[^"]*"/g);
  expect(await fills("d")).toHaveLength(12);
  expect(await fills("d")).toEqual(await fills("n"));
});
