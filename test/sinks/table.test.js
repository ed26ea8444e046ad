import fc from "fast-check";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { Batch } from "../../src/index.js";
import { previewTable } from "../../src/sinks/table/preview.js";
import { writePreview } from "../../src/sinks/table/write-table.js";
import { write } from "../../src/sinks/write.js";
import { bytesOf, csv } from "../support/tables.js";

const lines = (...all) => `${all.join("\n")}\n`;
const written = async (text, to, options) => String(await bytesOf([csv(text)], (out) => write(out, { to }), options));
const previewed = async (text, fit, options) =>
  String(await bytesOf([csv(text)], (out) => writePreview(out, fit), options));
const counting = (rows) => Array.from({ length: rows }, (_, row) => `${row + 1}\n`).join("");

describe("table output", () => {
  test("lines up text at the left and numbers at the point, and marks what is missing", async () => {
    expect(await written('city,rain,n\nOslo,12.25,1\n"",3,NA\nnull,,300\n,0.50,4\n', "table")).toBe(
      lines(
        "city        rain     n",
        "string?   float?  int?",
        "───────  ───────  ────",
        "Oslo       12.25     1",
        '""          3     null',
        '"null"   null      300',
        "null        0.50     4",
        "4 rows × 3 columns",
      ),
    );
  });

  test("gives wide characters two cells, and accents none", async () => {
    expect(await written("w,n\n東京都庁,1\ne\u0301,2\n👩‍👩‍👧,3\n", "table")).toBe(
      lines(
        "w           n",
        "string    int",
        "────────  ───",
        "東京都庁    1",
        "e\u0301           2",
        "👩‍👩‍👧          3",
        "3 rows × 2 columns",
      ),
    );
  });

  test("shows the spaces that could not be seen", async () => {
    const text = await written('k\nOslo\n"Oslo "\nOs\u200blo\n', "table");
    expect(text.split("\n").slice(3, 6)).toEqual(["Oslo", '"Oslo "', "Os\\u200blo"]);
  });

  test("spells out control characters, in names too", async () => {
    const text = await written('"a\x1b[2J",b\n"x\r\ny\t\x07\x9b\u202e",1\n', "table");
    expect(text).toContain("a\\u001b[2J");
    expect(text).toContain("x\\r\\ny\\t\\u0007\\u009b\\u202e");
  });

  test("keeps the columns of an empty result", async () => {
    expect(await written("a,b\n", "table")).toBe(lines("a     b", "null  null", "────  ────", "0 rows × 2 columns"));
    expect(await written("", "table")).toBe(lines("0 rows × 0 columns"));
  });

  test("does not pad every row to a huge cell", async () => {
    const text = await written(`a,b\n${"x".repeat(100_000)},1\n${"y,2\n".repeat(100)}`, "table");
    expect(text).toContain("x".repeat(100_000));
    expect(text.length).toBeLessThan(130_000);
  });

  test("is the same in small batches and a small budget, with a type that widens late", async () => {
    const input = `n\n${counting(60_000)}K9\n`;
    const text = await written(input, "table", { batchSize: 777, memory: "16KB" });
    expect(text.startsWith(lines("n", "string", "──────", "1"))).toBe(true);
    expect(text).toBe(await written(input, "table"));
  });
});

describe("a preview", () => {
  test("shows the first and last rows, at any batch size", async () => {
    for (const batchSize of [1, 3, 5000]) {
      expect(await previewed(`n\n${counting(1204)}`, { maxRows: 4, hint: "Ask for more." }, { batchSize })).toBe(
        lines(
          "   n",
          " int",
          "────",
          "   1",
          "   2",
          "   ⋮",
          "1203",
          "1204",
          "1,204 rows × 1 column; not shown: 1,200 rows",
          "Ask for more.",
        ),
      );
    }
  });

  test("takes its types from the rows that it leaves out too", async () => {
    const typesOf = async (middle) =>
      (await previewed(`n,k\n${"1,a\n".repeat(400_000)}${middle}${"1,a\n".repeat(50)}`, {})).split("\n")[1].trim();
    expect(await typesOf("2.5,\n")).toMatch(/^float +string\?$/);
    expect(await typesOf("NA,NA\n")).toMatch(/^int\? +string$/);
    expect(await typesOf(`NA,a\n${"1,a\n".repeat(100_000)}K9,a\n`)).toMatch(/^string +string$/);
  });

  test("cuts long text before it leaves columns out, and names those", () => {
    const batch = Batch.from({
      note: ["a long note, which goes on and on and on"],
      n: [1],
      "a wide name": [2],
      z: [3],
    });
    expect(`${previewTable(batch, { width: 50 })}\n`).toBe(
      lines(
        "note                           n  a wide name    z",
        "string                       int          int  int",
        "───────────────────────────  ───  ───────────  ───",
        "a long note, which goes on…    1            2    3",
        "1 row × 4 columns",
      ),
    );
    const wide = Batch.from(Array.from({ length: 10_000 }, (_, index) => [`c${index}`, [index]]));
    expect(previewTable(wide).split("\n").at(-1)).toMatch(
      /^1 row × 10,000 columns; not shown: 9,984 columns: c16, c17.*…$/,
    );
  });

  test("rounds computed floats, and leaves typed ones", async () => {
    const computed = previewTable(Batch.from({ x: [0.1 + 0.2, 1000 / 3, 1 / 3e9, 2.5] }));
    expect(
      computed
        .split("\n")
        .slice(3, -1)
        .map((line) => line.trim()),
    ).toEqual(["0.300000", "333.333333", "3.33333e-10", "2.5"]);
    expect(await previewed("x\n0.123456789\n", {})).toContain("0.123456789");
  });

  test("has colour only when asked", () => {
    const batch = Batch.from({ a: [1, null] });
    expect(previewTable(batch)).not.toContain("\x1b");
    expect(previewTable(batch, { color: true })).toContain("\x1b[1ma\x1b[22m");
  });

  test("never passes the width, and never holds a control character", () => {
    const text = fc.oneof(
      fc.string({ unit: "grapheme", maxLength: 40 }),
      fc.string({ unit: "binary-ascii", maxLength: 90 }),
    );
    const column = fc.tuple(text, fc.array(fc.option(text), { minLength: 3, maxLength: 3 }));
    const columns = fc.uniqueArray(column, { selector: ([name]) => name, maxLength: 6 });
    fc.assert(
      fc.property(columns, fc.integer({ min: 20, max: 120 }), (entries, width) => {
        for (const line of previewTable(Batch.from(entries), { width }).split("\n")) {
          expect(stringWidth(line)).toBeLessThanOrEqual(width);
          expect(line).not.toMatch(/\p{Cc}/u);
        }
      }),
      { numRuns: 40 },
    );
  });
});

describe("Markdown output", () => {
  test("aligns numbers to the right, and leaves missing cells empty", async () => {
    expect(await written("city,temp_max\nOslo,1.50\nNuuk,\n", "markdown")).toBe(
      lines("| city | temp_max |", "| --- | ---: |", "| Oslo | 1.50 |", "| Nuuk |  |"),
    );
  });

  test("keeps text as text", async () => {
    expect(await written('a|b,n\n"<b>*x*</b> [y](z) _w_ \\ &amp;\nR&D",1\n', "markdown")).toBe(
      lines("| a\\|b | n |", "| --- | ---: |", "| \\<b>\\*x\\*\\</b> \\[y\\](z) \\_w\\_ \\\\ \\&amp;<br>R&D | 1 |"),
    );
  });
});
