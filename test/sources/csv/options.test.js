import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { describe, expect, test } from "vitest";
import { collect, parseCsv, readCsv } from "../../../src/index.js";
import { columnsOf, pastTheHead, read } from "../../support/reading.js";

describe.each(["auto", "csv-parse"])("with the %s engine", (engine) => {
  test.each([
    [{ delim: "::" }, 'a::b\n1:2::"x::y"\n', { a: ["1:2"], b: ["x::y"] }],
    [{ delim: "\\t" }, "a\tb,c\n1\t2,3,4\n", { a: [1], "b,c": ["2,3,4"] }],
    [{ delim: "§" }, "a§b\n¢§2\n", { a: ["¢"], b: [2] }],
    [{ delim: "space", ignoreRepeated: true }, " a  b\nx   y \n", { a: ["x"], b: ["y"] }],
    [{ quote: "none" }, 'a,b\n"x,"y"\n', { a: ['"x'], b: ['"y"'] }],
    [{ quote: "'" }, "a,b\n'x,''y',\"\n", { a: ["x,'y"], b: ['"'] }],
    [{ quote: "[]" }, "a,b\n[x,[y],[p]]q]\n", { a: ["x,[y"], b: ["p]q"] }],
    [{ escape: "\\" }, 'a\n"x\\"y\\\\z\\n"\n', { a: ['x"y\\z\\n'] }],
    [{ comment: "#" }, '# "note\na,b\n#1,2\n3,#4\n', { a: [3], b: ["#4"] }],
    [{ trim: true }, 'a,b\n x ,\t" y " \n', { a: ["x"], b: [" y "] }],
    [{ trim: false }, "a, b\nx, y\n", { a: ["x"], b: [" y"] }],
    [{ header: 3 }, 'junk;"\nx;y;z\na,b\n1,2\n', { a: [1], b: [2] }],
    [{ header: [1, 3] }, "a,\nskipped\nx,y\n1,2\n", { a_x: [1], y: [2] }],
    [{ header: "none" }, "1,2\n", { Column1: [1], Column2: [2] }],
    [{ header: false, skipTo: 2 }, "a;b;c\n1,2\n", { Column1: [1], Column2: [2] }],
    [{ header: ["p", "q"] }, "1,2\n", { p: [1], q: [2] }],
    [{ names: ["p", "q"] }, "1,2\n", { p: [1], q: [2] }],
    [{ names: ["p", "q"] }, "", { p: [], q: [] }],
    [{ names: ["p", "q"], header: 1 }, "a,b\n1,2\n", { p: [1], q: [2] }],
    [{ skipTo: 4 }, 'a,b\n"units;x;y\n\n1,2\n', { a: [1], b: [2] }],
    [{ skipTo: 9 }, "a,b\n1,2\n", { a: [], b: [] }],
    [{ footerSkip: 2 }, 'a,b\n1,"x\ny"\nsum,of,all\n\n"end\n\n', { a: [1], b: ["x\ny"] }],
    [{ footerSkip: 5 }, "a\n1\n", { a: [] }],
    [{ limit: 2 }, "a\n1\n\n2\nx\n3,4\n", { a: [1, 2] }],
    [{ limit: 2, onError: "skip" }, "a,b\n1,1\n2,2,2\n3,3\n4,4\n", { a: [1, 3], b: [1, 3] }],
    [{ limit: 0 }, "a\n1\n", { a: [] }],
    [{ keepEmptyRows: true }, "a,b\n1,2\n\n3,4\n", { a: [1, null, 3], b: [2, null, 4] }],
    [
      { normalizeNames: true },
      "Body Mass (g),2nd,null,%,été\n1,2,3,4,5\n",
      { Body_Mass_g: [1], _2nd: [2], _null: [3], Column4: [4], été: [5] },
    ],
    [{ transposed: true }, 'a;1,5;2\nb;"x;y"\n', { a: [1.5, 2], b: ["x;y", null] }],
    [{ transposed: true, header: "none", limit: 1 }, "1,2\n3,4\n", { Column1: [1], Column2: [3] }],
  ])("%j reads %j", async (options, text, columns) => {
    expect(await columnsOf(text, { ...options, engine })).toEqual(columns);
  });
});

describe("in input that is longer than the head", () => {
  const filler = pastTheHead(`1,${"x".repeat(997)}\r\n`);
  const rows = filler.length / 1001;

  test("skipTo passes any number of lines", async () => {
    expect(await columnsOf(`a,b\n${filler}7,y\n`, { skipTo: rows + 2 })).toEqual({ a: [7], b: ["y"] });
  });

  test.each([1, 700, rows])("footerSkip %i leaves the footer out, also from the types", async (footerSkip) => {
    const { columns, types } = await read(`a,b\n${filler}end,of,it\n`, { footerSkip });
    expect([columns.a.length, types.a]).toEqual([rows + 1 - footerSkip, "int"]);
  });
});

test.each([
  [{ delimiter: ";" }, /no option "delimiter"/],
  [{ skipto: 2 }, /Did you mean "skipTo"/],
  [{ delim: "" }, /delim must be/],
  [{ delim: '"' }, /holds the quote/],
  [{ quote: "abc" }, /quote must be/],
  [{ escape: "" }, /escape must be/],
  [{ header: [2, 1] }, /rising order/],
  [{ header: 2, skipTo: 1 }, /cannot start on line 1/],
  [{ footerSkip: -1 }, /whole number/],
  [{ trim: "yes" }, /true or false/],
  [{ encoding: "klingon" }, /unknown encoding/],
  [{ types: { a: "flot" } }, /Did you mean "float"/],
  [{ typeMap: { integer: "float" } }, /typeMap/],
  [{ decimal: ",", groupMark: "," }, /both/],
  [{ decimal: "ab" }, /one character/],
  [{ true: "x", false: "x" }, /both true and false/],
  [{ dateFormat: "dd/mm/yyyy" }, /strftime/],
  [{ onError: "ignore" }, /error, skip, missing/],
  [{ engine: "fast" }, /auto, csv-parse/],
])("%j is refused before anything is read", (options, message) => {
  expect(() => readCsv("absent.csv", options)).toThrow(
    expect.objectContaining({ code: "BAD_OPTION", message: expect.stringMatching(message) }),
  );
});

test("names must match a header that they replace, and a header must be there", async () => {
  await expect(read("a,b\n1,2\n", { names: ["p"], header: 1 })).rejects.toMatchObject({ code: "BAD_OPTION" });
  await expect(read("a,b\n1,2\n", { header: 5 })).rejects.toMatchObject({ code: "BAD_FILE" });
});

test("parseCsv takes the same options", async () => {
  const table = await pipeline(Readable.from(["1|", "x\n"]), parseCsv({ names: ["a", "b"] }), collect());
  expect(table.toRows()).toEqual([{ a: 1, b: "x" }]);
});

test("a short line of a transposed input is padded, with a warning", async () => {
  const { columns, codes } = await read("a,1,2\nb,3\n", { transposed: true });
  expect({ columns, codes }).toEqual({ columns: { a: [1, 2], b: [3, null] }, codes: ["SHORT_ROWS"] });
});
