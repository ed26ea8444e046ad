import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Batch, fromRows, lm, readCsv } from "../../../src/index.js";
import { twoSidedP } from "../../../src/transforms/models/student-t.js";
import { fixture } from "../../support/files.js";
import { batchesOf, csv, rowsOf, textOf } from "../../support/tables.js";

async function fitted(formula, source, options) {
  const warnings = [];
  const rows = await rowsOf([source, lm(formula)], { ...options, onWarning: ({ message }) => warnings.push(message) });
  return { rows, warnings };
}

const relativeError = (actual, expected) => Math.abs(actual / expected - 1);
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
/** Whole numbers that look random, and are the same on every run. */
const noise = (i) => (Math.imul(i + 1, 2654435761) >>> 8) % 1009;

/** Least squares on whole numbers by the normal equations, in exact arithmetic; nothing if the columns are dependent. */
function exactFit(matrix, response) {
  const size = matrix[0].length;
  const columns = [...matrix[0].map((_, j) => matrix.map((row) => BigInt(row[j]))), response.map(BigInt)];
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0n);
  const gram = columns.map((a) => columns.map((b) => dot(a, b)));
  let rows = gram.slice(0, size).map((row, i) => [...row, ...matrix[0].map((_, j) => BigInt(i === j))]);
  let determinant = 1n;
  for (let k = 0; k < size; k++) {
    const pivot = rows[k];
    if (pivot[k] === 0n) return undefined;
    rows = rows.map((row, i) =>
      i === k ? row : row.map((value, j) => (value * pivot[k] - row[k] * pivot[j]) / determinant),
    );
    determinant = pivot[k];
  }
  const ratio = (numerator) => Number(numerator) / Number(determinant);
  const scaled = rows.map((row) => row[size]);
  const variance = ratio(gram[size][size] * determinant - dot(scaled, gram[size])) / (matrix.length - size);
  return rows.map((row, i) => ({
    estimate: ratio(row[size]),
    stdError: Math.sqrt(variance * ratio(row[size + 1 + i])),
  }));
}

describe("lm", () => {
  test("has twelve digits of NIST's certified values for the Longley data", async () => {
    const certified = [
      [-3482258.63459582, 890420.383607373],
      [15.0618722713733, 84.9149257747669],
      [-0.35819179292591e-1, 0.334910077722432e-1],
      [-2.02022980381683, 0.488399681651699],
      [-1.03322686717359, 0.214274163161675],
      [-0.511041056535807e-1, 0.22607320006937],
      [1829.15146461355, 455.478499142212],
    ];
    const { rows, warnings } = await fitted("employed ~ .", readCsv(fixture("models", "longley.csv")));
    expect(Object.keys(rows[0])).toEqual(["term", "estimate", "std_error", "t", "p"]);
    expect(warnings).toEqual([]);
    for (const [i, [estimate, stdError]] of certified.entries()) {
      expect(relativeError(rows[i].estimate, estimate)).toBeLessThan(1e-12);
      expect(relativeError(rows[i].std_error, stdError)).toBeLessThan(1e-12);
      expect(relativeError(rows[i].t, estimate / stdError)).toBeLessThan(1e-12);
      expect(relativeError(rows[i].p, twoSidedP(estimate / stdError, 9))).toBeLessThan(1e-9);
    }
  });

  test("equals exact arithmetic on random tables, at any batch size", async () => {
    const number = fc.integer({ min: -50, max: 50 });
    const row = fc.record({
      y: fc.option(number, { freq: 10 }),
      a: number,
      c: number,
      g: fc.constantFrom("p", "q", "r"),
      ok: fc.boolean(),
    });
    const tables = fc.array(row, { minLength: 30, maxLength: 80 });
    const property = fc.asyncProperty(tables, fc.integer({ min: 1, max: 20 }), async (table, batchSize) => {
      const complete = table.filter(({ y }) => y !== null);
      const matrix = complete.map(({ a, c, g, ok }) => {
        const [q, r] = [Number(g === "q"), Number(g === "r")];
        return [1, a, q, r, c, Number(ok), q * c, r * c, a * c];
      });
      const expected = exactFit(
        matrix,
        complete.map(({ y }) => y),
      );
      fc.pre(expected !== undefined);
      const formula = "y ~ a + g * c + ok + a & c";
      const { rows } = await fitted(formula, fromRows(table), { batchSize });
      expect(rows.map(({ estimate, std_error }) => ({ estimate, stdError: std_error }))).toEqual(
        expected.map(({ estimate, stdError }) => ({
          estimate: expect.closeTo(estimate, 9),
          stdError: expect.closeTo(stdError, 9),
        })),
      );
      expect(rows).toEqual((await fitted(formula, fromRows(table))).rows);
    });
    await fc.assert(property, { numRuns: 40 });
  });

  test("takes a baseline that turns up in the last row", async () => {
    const { rows } = await fitted("y ~ g", csv("y,g\n4,c\n6,c\n1,b\n3,b\n10,a\n"), { batchSize: 1 });
    expect(rows).toMatchObject([
      { term: "(Intercept)", estimate: expect.closeTo(10, 12) },
      { term: "g: b", estimate: expect.closeTo(-8, 12) },
      { term: "g: c", estimate: expect.closeTo(-5, 12) },
    ]);
  });

  test("gives the same digits when it has too many cells to hold", async () => {
    const numbers = Array.from({ length: 40 }, (_, j) => `x${j}`);
    const cells = (i) => numbers.map((_, j) => noise(i * (j + 2) + j * j));
    const text = `y,g,h,${numbers}\n${lines(1000, (i) => `${noise(i)},g${i % 23},h${i % 29},${cells(i)}`)}`;
    const whole = await textOf([csv(text), lm("y ~ .")]);
    expect(whole.split("\n")).toHaveLength(2 + 1 + 22 + 28 + 40);
    expect(await textOf([csv(text), lm("y ~ .")], { batchSize: 77, memory: 1 })).toBe(whole);
  });

  test("counts the rows that it leaves out", async () => {
    const { rows, warnings } = await fitted("y ~ x", csv("y,x\n1,1\n,2\n3,NA\n5,3\n7,4\n"));
    expect(rows[1].estimate).toBeCloseTo(2, 12);
    expect(warnings).toEqual([expect.stringContaining("left out 2 of 5 rows")]);
  });

  test("fits values whose squares would overflow", async () => {
    const { rows } = await fitted("y ~ x", csv("y,x\n1e200,1e190\n3e200,2e190\n4e200,3e190\n8e200,4e190\n"));
    expect(relativeError(rows[0].estimate, -1.5e200)).toBeLessThan(1e-13);
    expect(relativeError(rows[1].estimate, 2.2e10)).toBeLessThan(1e-13);
  });

  test("gives what it can with too few rows", async () => {
    const exact = await fitted("y ~ x", csv("y,x\n1,1\n3,2\n"));
    expect(exact.rows[1]).toEqual({ term: "x", estimate: expect.closeTo(2, 12), std_error: null, t: null, p: null });
    expect(exact.warnings).toEqual([expect.stringContaining("no standard errors")]);
    expect(await textOf([csv("y,x\n"), lm("y ~ x")])).toBe("term,estimate,std_error,t,p\n");
  });

  test("refuses a value that is not finite, and too many levels", async () => {
    await expect(fitted("y ~ log(x)", csv("y,x\n1,1\n2,0\n"))).rejects.toThrow('cannot fit "log(x)": it is -Infinity');
    const ids = csv(`y,id\n${lines(2500, (i) => `1,k${i}`)}`);
    await expect(fitted("y ~ id", ids)).rejects.toMatchObject({ code: "LIMIT", column: "id" });
  });
});

describe("collinear terms", () => {
  const table = `y,a,b,zero,g\n${lines(50, (i) => `${noise(i)},${i},${noise(7 * i) / 10},0,${"uv"[i % 2]}`)}`;

  test("are named, and leave the other terms as they were", async () => {
    const { rows, warnings } = await fitted("y ~ a + zero + b + I(a - 3 * b) + g", csv(table));
    expect(warnings).toEqual([
      expect.stringContaining('"zero" is 0 in every row'),
      expect.stringContaining('"I(a - 3 * b)" is collinear with "a", "b", so'),
    ]);
    expect(rows[2]).toEqual({ term: "zero", estimate: null, std_error: null, t: null, p: null });
    const without = (await fitted("y ~ a + b + g", csv(table))).rows;
    expect(rows.filter(({ estimate }) => estimate !== null)).toMatchObject(
      without.map(({ term, estimate, p }) => ({
        term,
        estimate: expect.closeTo(estimate, 9),
        p: expect.closeTo(p, 9),
      })),
    );
  });

  test("include a small difference of large columns, but not the large columns", async () => {
    const times = lines(5000, (i) => `${noise(i)},${1.7e9 + i},${1.7e9 + i + noise(3 * i)},${noise(3 * i)}`);
    const { warnings } = await fitted("y ~ start + end + length", csv(`y,start,end,length\n${times}`));
    expect(warnings).toEqual([expect.stringContaining('"length" is collinear with "start", "end", so')]);
  });
});

describe("late values", () => {
  const HEAD = 300_000;

  test("text among numbers is an error that names its line", async () => {
    const source = csv(`y,x\n${"1,410\n".repeat(HEAD)}2,K9\n`);
    await expect(fitted("y ~ x", source)).rejects.toMatchObject({
      line: HEAD + 2,
      column: "x",
      reason: expect.stringContaining('missing: ["K9"]'),
    });
  });

  test("NA is missing if numbers follow, and a level if text does", async () => {
    const head = `y,x\n${"100,NA\n".repeat(HEAD)}`;
    const numbers = await fitted("y ~ x", csv(`${head}1,1\n3,2\n5,3\n`));
    expect(numbers.rows[1]).toMatchObject({ term: "x", estimate: expect.closeTo(2, 12) });
    expect(numbers.warnings[0]).toContain(`left out ${HEAD} of ${HEAD + 3} rows`);
    expect((await fitted("y ~ x", csv(`${head}1,NO\n`))).rows[1]).toMatchObject({
      term: "x: NO",
      estimate: expect.closeTo(-99, 8),
    });
  });

  test("a column that comes after the dot has chosen is an error", async () => {
    const batches = [Batch.from({ y: [1], a: [1] }), Batch.from({ y: [2], a: [2], b: [3] })];
    await expect(fitted("y ~ .", batches)).rejects.toMatchObject({ code: "SCHEMA_MISMATCH", column: "b" });
  });
});

test("a fit is the same to the last bit at any batch size, thread count and budget", async () => {
  const text = `y,x,g\n${lines(600, (i) => `${i % 7 ? noise(i) : ""},${noise(5 * i)},${"cba"[Math.floor(i / 200)]}`)}`;
  const fitWith = async (options) => (await batchesOf([csv(text), lm("y ~ x * g")], options))[0].toRows();
  const whole = await fitWith({});
  for (const options of [{ batchSize: 7 }, { blockSize: 500, threads: 2 }, { batchSize: 50, memory: 100_000 }])
    expect(await fitWith(options)).toEqual(whole);
});
