import { readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCsv } from "../../../src/index.js";
import { fixture } from "../../support/files.js";
import { columnsOf, cutAt, pastTheHead, read } from "../../support/reading.js";

const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const windows1252 = (text) =>
  Buffer.from(text.replaceAll("€", "\x80").replaceAll("“", "\x93").replaceAll("„", "\x84"), "latin1");

describe("a fixture that is saved again in another way gives the same table", () => {
  const weather = readFileSync(fixture("weather.csv"), "utf8").trim().split("\n");
  const rows = [
    ...weather.map((line) => line.split(",")),
    ["2024-12-31", 'São Paulo; "SP", 5 €', "it's wet", "1234.5", "-0.25", ""],
  ];
  const quote = (cell, mark = '"') => mark + cell.replaceAll(mark, mark + mark) + mark;
  const save = (delim = ",", spell = (cell) => cell, end = "\n") =>
    rows
      .map(
        (row) =>
          row
            .map(spell)
            .map((cell) => (cell.includes(delim[0]) || cell.includes('"') ? quote(cell) : cell))
            .join(delim) + end,
      )
      .join("");
  const saveRaw = (spell) => rows.map((row) => `${row.map(spell).join(",")}\n`).join("");
  const numbers = (spell) => (cell) => (/^-?[\d.]+$/.test(cell) ? spell(cell) : cell);
  const dates = (spell) => (cell) => cell.replace(/^(\d{4})-(\d\d)-(\d\d)$/, (_, y, m, d) => spell(y, m, d));
  const month = (m) => "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ")[m - 1];
  const clean = save();

  test.each([
    ["a byte-order mark", `\ufeff${clean}`],
    ["UTF-16LE", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["UTF-16BE", utf16be(`\ufeff${clean}`)],
    ["UTF-16LE without a mark", Buffer.from(clean, "utf16le")],
    ["UTF-16BE without a mark", utf16be(clean)],
    ["UTF-16 with tabs, gzipped", gzipSync(Buffer.from(`\ufeff${save("\t", undefined, "\r\n")}`, "utf16le"))],
    ["Windows-1252", windows1252(clean), "ENCODING"],
    ["semicolons", save(";")],
    ["tabs", save("\t")],
    ["pipes", save("|")],
    ["spaces", save(" ", (cell) => cell || "NA")],
    ["comma and space", save(", ")],
    ["comma and space, but not before quotes", save(", ").replaceAll(', "', ',"')],
    ["Markdown fences", `\`\`\`csv\n${clean}\`\`\`\n`],
    ["padded pipes", save("|").replaceAll("|", " | ")],
    ["CRLF", save(",", undefined, "\r\n")],
    ["CR", save(",", undefined, "\r")],
    ["mixed line ends", clean.replace(/\n/g, (_, at) => ["\n", "\r\n", "\r"][at % 3])],
    ["no last line end", clean.trimEnd()],
    ["every cell quoted", saveRaw((cell) => quote(cell))],
    ["single quotes", saveRaw((cell) => quote(cell, "'"))],
    ["backslash escapes", saveRaw((cell) => JSON.stringify(cell))],
    ["blank lines", `\n\r\n${clean.replace("\n", "\n\n  \n")}\n\n`],
    ["a title", `Weather, as measured\n${clean}`, "TITLE_SKIPPED"],
    ["a padded title", `Weather,,,,,\n,,,,,\n${clean}`, "TITLE_SKIPPED"],
    ["notes", `# exported: today\nStation:,North\n\n${clean}`, "TITLE_SKIPPED"],
    ["a sep= line", `sep=;\r\n${save(";")}`],
    ["a delimiter after each row", clean.replace(/\n/g, (end, at) => (at > clean.indexOf("\n") ? ",\n" : end))],
    ["spaces after the names", clean.replace(/^.*/, (line) => line.replaceAll(",", " ,"))],
    [
      "decimal commas",
      save(
        ";",
        numbers((cell) => cell.replace(".", ",")),
      ),
    ],
    [
      "decimal commas and groups",
      save(
        ";",
        numbers((cell) => cell.replace(".", ",").replace("1234", "1.234")),
      ),
    ],
    ["digit groups", save(",", (cell) => cell.replace("1234", "1,234"))],
    [
      "groups by narrow spaces",
      save(
        ";",
        numbers((cell) => cell.replace(".", ",").replace("1234", "1\u202f234")),
      ),
    ],
    [
      "typeset minus signs",
      save(
        ",",
        numbers((cell) => cell.replace("-", "−")),
      ),
    ],
    [
      "spaces around numbers",
      save(
        ",",
        numbers((cell) => `  ${cell} `),
      ),
    ],
    [
      "day-first dates",
      save(
        ",",
        dates((y, m, d) => `${d}/${m}/${y}`),
      ),
    ],
    [
      "month-first dates",
      save(
        ",",
        dates((y, m, d) => `${+m}/${+d}/${y}`),
      ),
    ],
    [
      "dotted dates",
      save(
        ";",
        dates((y, m, d) => `${d}.${m}.${y}`),
      ),
    ],
    [
      "year-first dates",
      save(
        ",",
        dates((y, m, d) => `${y}/${m}/${d}`),
      ),
    ],
    [
      "named months",
      save(
        ",",
        dates((y, m, d) => `${+d} ${month(m)} ${y}`),
      ),
    ],
    [
      "American named months",
      save(
        ",",
        dates((y, m, d) => `${month(m)} ${+d}, ${y}`),
      ),
    ],
  ])("%s", async (_, saved, warning) => {
    const { columns, types } = await read(clean);
    expect(Object.values(types)).toEqual(["date", "string", "string", "float", "float", "float"]);
    const bytes = Buffer.from(saved);
    for (const input of [bytes, cutAt(bytes, [1, 2, 3, 50, 51, bytes.length - 1])]) {
      expect(await read(input)).toMatchObject({ columns, types, codes: warning ? [warning] : [] });
    }
  });
});

describe("delimiters", () => {
  test("commas in prose do not outvote a semicolon, though they leave a doubt", async () => {
    const { columns, codes } = await read("Name, first;Sum, EUR\nMeier, Hans;1,50\nKurz, Eva;2,75\n");
    expect(columns).toEqual({ "Name, first": ["Meier, Hans", "Kurz, Eva"], "Sum, EUR": [1.5, 2.75] });
    expect(codes).toEqual(["AMBIGUOUS_DELIMITER"]);
  });

  test.each(["\\x01", "\\u0001"])("%s is an escape", async (delim) => {
    expect(await columnsOf("a\x01b\n1\x012\n", { delim })).toEqual({ a: [1], b: [2] });
  });

  test.each([
    ["id,tags\n1,a;b\n2,c;d\n", { id: [1, 2], tags: ["a;b", "c;d"] }],
    ["name;note\nA;x, y, z\nB;p, q, r\n", { name: ["A", "B"], note: ["x, y, z", "p, q, r"] }],
    ['id,text\n1,"a;b\nc;d\ne;f"\n', { id: [1], text: ["a;b\nc;d\ne;f"] }],
    ["note\nhello; world\nfoo; bar\n", { note: ["hello; world", "foo; bar"] }],
    ["Full name\nAda King\nBo Li\n", { "Full name": ["Ada King", "Bo Li"] }],
    ["start time\n2024-01-01 10:00\n", { "start time": ["2024-01-01T10:00:00"] }],
    ["  a   b\n  1   2\n 10  20\n", { a: [1, 10], b: [2, 20] }],
    ["a,b\n1, x\n", { a: [1], b: [" x"] }],
    ['a,b\n1, "x, y"\n', { a: [1], b: ["x, y"] }],
    ["a\tb\n", { a: [], b: [] }],
  ])("%j is settled", async (text, columns) => {
    expect(await read(text)).toMatchObject({ columns, codes: [] });
  });

  test.each([
    ["a|b;c\nx|y;z\n", { "a|b": ["x|y"], c: ["z"] }, "Say which with delim"],
    ["name age\nAl 3\nBo 4\n", { name: ["Al", "Bo"], age: [3, 4] }, '{ delim: "," }'],
    ["price\n1,5\n2,25\n3\n", { price: [1.5, 2.25, 3] }, "use names"],
  ])("%j leaves a doubt, which is reported", async (text, columns, flag) => {
    const warnings = [{ code: "AMBIGUOUS_DELIMITER", message: expect.stringContaining(flag) }];
    expect(await read(text)).toMatchObject({ columns, warnings });
  });

  test("a title with a comma does not hide semicolons and decimal commas", async () => {
    expect(await columnsOf("Sales, 2024\na;b\n1,5;2\n3,5;4\n5,5;1\n")).toEqual({ a: [1.5, 3.5, 5.5], b: [2, 4, 1] });
  });
});

describe("quotes", () => {
  test.each([
    ["a,b\n1,'x,y'\n2,z\n", ["x,y", "z"]],
    ["a,b\n1,'O''Neil'\n2,z\n", ["O'Neil", "z"]],
    ["a,b\n1,'t Hooft\n2,'s\n", ["'t Hooft", "'s"]],
    ["a,b\n1,'hello'\n2,x\n", ["'hello'", "x"]],
    ['a,b\n1,"say \\"hi\\""\n', ['say "hi"']],
    ['a,b\n1,"C:\\"\n', ["C:\\"]],
    ['a,b\n1,5" pipe\n2,"x" \n', ['5" pipe', "x"]],
  ])("%j", async (text, values) => {
    expect((await columnsOf(text)).b).toEqual(values);
  });

  test("an apostrophe does not turn a stray double quote into text", async () => {
    await expect(read("a,b\n\"x\",Jones'\n\"open,'y'\n")).rejects.toMatchObject({ code: "BAD_ROW", line: 3 });
  });

  test("an escape far down the head is noticed", async () => {
    const { b } = await columnsOf(`a,b\n${'1,"x"\n'.repeat(9000)}2,"5\\" pipe"\n`);
    expect(b.at(-1)).toBe('5" pipe');
  });
});

describe("headers", () => {
  test("skipping a title is reported with its line and the flag", async () => {
    const { columns, warnings } = await read("\nBy country\ncountry,2019,2020\nPeru,1,2\n");
    expect(columns).toEqual({ country: ["Peru"], 2019: [1], 2020: [2] });
    expect(warnings).toMatchObject([
      { code: "TITLE_SKIPPED", line: 2, message: expect.stringContaining("{ header: 3 }") },
    ]);
  });

  test("a title that a spreadsheet padded is found above a table of text", async () => {
    expect(await columnsOf("Our staff,,\na,b,c\nx,y,z\n")).toEqual({ a: ["x"], b: ["y"], c: ["z"] });
  });

  test.each([
    "Sales, north region\n\nname,n\nLi,1\n",
    "Sales, north region\n\nname|n\nLi, Bo|1\n",
    "Sales;\n;\nname;n\nLi, Bo;1\nKing, Ada;2\nLi, Bo;3\n",
  ])("commas in a title or in the cells do not move the header of %j", async (text) => {
    expect(Object.keys(await columnsOf(text))).toEqual(["name", "n"]);
  });

  test("a sparse header is not a title", async () => {
    expect(await columnsOf("a,,\n1,2,3\n")).toEqual({ a: [1], Column2: [2], Column3: [3] });
    expect(await columnsOf(",a\nx,1\n")).toEqual({ Column1: ["x"], a: [1] });
  });

  test.each(["a,b\n1,2,3\n4,5,6\n", "name\nKing, Ada\nLi, Bo\n"])(
    "the header of %j is not taken for a title",
    async (text) => {
      await expect(read(text)).rejects.toMatchObject({ code: "BAD_ROW", line: 2 });
    },
  );

  test.each([
    ["1.5,2.5\n3.5,4.5\n", "AMBIGUOUS_HEADER", '{ header: "none" }'],
    ["a,b\nkg,m\n1,2\n3,4\n5,6\n", "AMBIGUOUS_HEADER", "{ header: [1, 2] } or { skipTo: 3 }"],
    ["k,n\na,1\nb,2\nTotal,3\n\n", "TOTAL_ROW", "line 4: the last row"],
    ["Staff, north\n\nname,city\nLi,Oslo\n", "AMBIGUOUS_HEADER", "{ header: 3 }"],
    ["n\n1.5\n(2.5)\n", "AMBIGUOUS_NUMBER", '{ types: { n: "float" } }'],
    ["n\n1\n\n2\n\n", "BLANK_LINES", "line 3: blank lines"],
  ])("%j gets a warning", async (text, code, advice) => {
    expect((await read(text)).warnings).toMatchObject([{ code, message: expect.stringContaining(advice) }]);
  });

  test("names are made unique and complete, and any name will do", async () => {
    const columns = await columnsOf('a,a,," b ",a_1,__proto__\n1,2,3,4,5,6\n');
    expect(Object.keys(columns)).toEqual(["a", "a_2", "Column3", " b ", "a_1", "__proto__"]);
  });

  test.each(["", "\n\n", "\ufeff"])("%j is a table with no columns", async (text) => {
    expect(await columnsOf(text)).toEqual({});
  });
});

describe("encodings", () => {
  test("a character or a line end may be cut anywhere", async () => {
    for (const [text, columns] of [
      ["w\nsmør\n", { w: ["smør"] }],
      ["k,v\r\n1,p\r\n2,q\r\n", { k: [1, 2], v: ["p", "q"] }],
    ]) {
      const bytes = Buffer.from(text);
      for (let cut = 0; cut <= bytes.length; cut++) expect(await columnsOf(cutAt(bytes, [cut]))).toEqual(columns);
    }
  });

  test("the first Windows-1252 byte may come late", async () => {
    const { columns, warnings } = await read(windows1252(`city\n${pastTheHead(`${"x".repeat(999)}\n`)}„groß“ €\n`));
    expect(columns.city.at(-1)).toBe("„groß“ €");
    expect(warnings).toMatchObject([
      { code: "ENCODING", line: 1402, message: expect.stringContaining("with encoding") },
    ]);
  });

  test("one odd byte does not spoil the UTF-8 around it", async () => {
    const bytes = Buffer.concat([Buffer.from("né\n東京\nü"), Buffer.of(0xeb, 10)]);
    expect(await columnsOf(bytes)).toEqual({ né: ["東京", "üë"] });
  });

  test("UTF-16 without a mark is found in any script, and a stray zero byte is not taken for it", async () => {
    expect(await columnsOf(Buffer.from("名前,都市\n山田太郎,東京都千代田区\n", "utf16le"))).toEqual({
      名前: ["山田太郎"],
      都市: ["東京都千代田区"],
    });
    expect(await columnsOf("a,b\n1,x\0\n")).toEqual({ a: [1], b: ["x\0"] });
  });

  test("other encodings are named", async () => {
    expect(await columnsOf(Buffer.from("w\n\x95\x5c\n", "latin1"), { encoding: "cp932" })).toEqual({ w: ["表"] });
    expect(await columnsOf(Buffer.from("w\n\xe4\xe0\n", "latin1"), { encoding: "windows-1251" })).toEqual({
      w: ["да"],
    });
    expect(await read(windows1252("w\n€\n"), { encoding: "latin1" })).toMatchObject({
      columns: { w: ["€"] },
      codes: [],
    });
  });

  test.each([
    [
      "bytes that break a named encoding",
      windows1252("w\nok\né\n"),
      { encoding: "utf-8" },
      { code: "BAD_FILE", line: 3 },
    ],
    ["UTF-16 that is cut off", Buffer.from("\ufeffw\nok", "utf16le").subarray(0, -1), {}, { code: "BAD_FILE" }],
    ["UTF-32", Buffer.of(0xff, 0xfe, 0, 0, 97, 0, 0, 0), {}, { code: "UNSUPPORTED" }],
    ["a binary file", Buffer.from("\x7fELF\x02\x01\x01\0\0\0\0\0\n"), {}, { code: "BAD_FILE" }],
  ])("%s: an error", async (_, bytes, options, error) => {
    await expect(read(bytes, options)).rejects.toMatchObject(error);
  });
});

test("rows of a live pipe flow while it stays open", async () => {
  const pipe = new PassThrough();
  const batches = readCsv(pipe)[Symbol.asyncIterator]();
  pipe.write("a;b\n1,5;x\n2");
  expect((await batches.next()).value.toRows()).toEqual([{ a: 1.5, b: "x" }]);
  pipe.write(",5;y\n");
  expect((await batches.next()).value.toRows()).toEqual([{ a: 2.5, b: "y" }]);
  pipe.end();
  expect((await batches.next()).done).toBe(true);
});
