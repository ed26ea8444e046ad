import { describe, expect, test } from "vitest";
import { categorize, design, fromRows } from "../../../src/index.js";
import { batchesOf, batchOf, csv, rowsOf, textOf } from "../../support/tables.js";

const TABLE = "y,x,g,h\n1,2,b,u\n2,3,a,v\n3,5,c,u\n4,7,b,v\n";
const matrix = (formula, text = TABLE, options = {}) => textOf([csv(text), design(formula)], options);
const names = async (formula) => (await batchOf([csv(TABLE), design(formula)])).names.join("|");

describe("design", () => {
  test("gives the response, then the model matrix", async () => {
    expect(await matrix("y ~ x * g")).toBe(`y,(Intercept),x,g: b,g: c,x & g: b,x & g: c
1,1,2,1,0,2,0
2,1,3,0,0,0,0
3,1,5,0,1,0,5
4,1,7,1,0,7,0
`);
  });

  test.each([
    ["~ g + h", "(Intercept)|g: b|g: c|h: v"],
    ["~ 0 + g + h", "g: a|g: b|g: c|h: v"],
    ["~ g * h", "(Intercept)|g: b|g: c|h: v|g: b & h: v|g: c & h: v"],
    ["~ 0 + h & g", "h: u & g: a|h: v & g: a|h: u & g: b|h: v & g: b|h: u & g: c|h: v & g: c"],
    ["~ x & h", "(Intercept)|x & h: u|x & h: v"],
    ["~ h / g", "(Intercept)|h: v|h: u & g: b|h: v & g: b|h: u & g: c|h: v & g: c"],
    ["~ factor(x)", "(Intercept)|factor(x): 3|factor(x): 5|factor(x): 7"],
  ])("%s has a baseline only where the model spans it", async (formula, expected) => {
    expect(await names(formula)).toBe(expected);
  });

  test("follows level order, and passes over unused levels", async () => {
    const levels = categorize("g", { levels: ["unused", "c", "b", "never", "a"] });
    expect(await textOf([csv(TABLE), levels, design("~ g")])).toBe(
      "(Intercept),g: b,g: a\n1,1,0\n1,0,1\n1,0,0\n1,1,0\n",
    );
  });

  test("takes bools as levels, dates as days and times as seconds", async () => {
    const text =
      "ok,day,at,when\ntrue,1970-01-03,00:01:00,1970-01-01T00:00:01.5\nfalse,1971-01-01,01:00:00,1970-01-02T00:00:00\n";
    expect(await matrix("~ .", text)).toBe("(Intercept),ok: true,day,at,when\n1,1,2,60,1.5\n1,0,365,3600,86400\n");
  });

  test("computes function terms, windows and aggregates too", async () => {
    expect(await matrix("sqrt(y * y) ~ 0 + I(x^2) + I(x > 3) + I(x - mean(x)) + lag(x)")).toBe(
      "sqrt(y * y),I(x^2),I(x > 3): false,I(x > 3): true,I(x - mean(x)),lag(x)\n2,9,1,0,-1.25,2\n3,25,0,1,0.75,3\n4,49,0,1,2.75,5\n",
    );
  });

  test("leaves out incomplete rows and their levels, and counts them", async () => {
    const warnings = [];
    const text = "y,x,g,note\n1,,a,\n2,3,b,\n,4,b,x\n5,6,c,\n7,8,,\n";
    const onWarning = ({ message }) => warnings.push(message);
    expect(await matrix("y ~ . - note", text, { onWarning })).toBe("y,(Intercept),x,g: c\n2,1,3,0\n5,1,6,1\n");
    expect(warnings).toEqual([expect.stringContaining("left out 3 of 5 rows")]);
  });

  test("warns of a variable with one level", async () => {
    const warnings = [];
    expect(await matrix("~ g", "g\na\na\n", { onWarning: ({ code }) => warnings.push(code) })).toBe(
      "(Intercept)\n1\n1\n",
    );
    expect(warnings).toEqual(["ONE_LEVEL"]);
  });

  test("warns of numbers that one stray word has made levels", async () => {
    const warnings = [];
    await matrix("~ power", "power\n1\n2\n3\n?\n4\n5\n", { onWarning: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual([
      expect.stringContaining('enters as 6 levels. If it is meant to hold numbers, "?" is not one'),
    ]);
  });

  test("keeps its columns without rows", async () => {
    expect(await matrix("y ~ x", "y,x\n")).toBe("y,(Intercept),x\n");
    expect(await matrix("y ~ x", "y,x\n1,\n")).toBe("y,(Intercept),x\n");
  });

  test("gives the same when the baseline comes last and the rows have spilled", async () => {
    const text = `x,g\n${Array.from({ length: 3000 }, (_, i) => `${i},${"cb"[i % 2]}\n`).join("")}1,a\n`;
    const spilled = await matrix("~ x * g", text, { memory: 1, batchSize: 100 });
    expect(spilled).toMatch(/^\(Intercept\),x,g: b,g: c,x & g: b,x & g: c\n1,0,0,1,0,0\n1,1,1,0,1,0\n/);
    expect(spilled).toBe(await matrix("~ x * g", text));
  });

  test("streams when every variable is a number", async () => {
    function* endless() {
      for (let x = 0; ; x++) yield { x };
    }
    const source = fromRows(endless());
    const { value } = await source.pipe(design("~ x"))[Symbol.asyncIterator]().next();
    source.destroy();
    expect(value.row(0)).toEqual({ "(Intercept)": 1, x: 0 });
  });

  test("cuts a wide matrix into short batches", async () => {
    const rows = Array.from({ length: 1500 }, (_, i) => ({ g: `level ${i}` }));
    const batches = await batchesOf([fromRows(rows), design("~ g")]);
    expect(Math.max(...batches.map(({ length }) => length))).toBe(699);
  });

  test("takes __proto__ as a name like any other", async () => {
    const [, row] = await rowsOf([csv("__proto__,g\n1,__proto__\n2,constructor\n"), design("__proto__ ~ 0 + g")]);
    expect(JSON.stringify(row)).toBe('{"__proto__":2,"g: __proto__":0,"g: constructor":1}');
  });

  test("points at an unknown column, and suggests the nearest", async () => {
    await expect(matrix("y ~ x + gg")).rejects.toMatchObject({
      code: "UNKNOWN_COLUMN",
      message: expect.stringContaining('unknown column "gg". Did you mean "g"?\n  y ~ x + gg\n          ^'),
    });
    await expect(matrix("y ~ . - typo")).rejects.toMatchObject({ code: "UNKNOWN_COLUMN" });
  });

  test("refuses lists, a response of text, and dates in doubt", async () => {
    await expect(rowsOf([fromRows([{ x: [1] }]), design("~ x")])).rejects.toThrow("its type is list");
    await expect(matrix("g ~ x")).rejects.toThrow('cannot model "g"');
    await expect(matrix("~ day", "day\n01/02/2024\n03/04/2024\n")).rejects.toThrow("dateFormat");
  });
});
