import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text as textIn } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Batch, formatCsv, fromRows, run, select, sort, writeCsv } from "../../../src/index.js";
import { tempFolder } from "../../support/files.js";
import { columnsOf, pastTheHead } from "../../support/reading.js";
import { bytesOf, csv, pipedCsv, textOf } from "../../support/tables.js";

const written = async (source, options, runOptions) =>
  String(await bytesOf([source], (target) => writeCsv(target, options), runOptions));

describe("a cell that no stage computed", () => {
  test.each([
    "a,b\n9007199254740993,9223372036854775808\n1,1\n",
    "iata\n0E0\n0E8\nJFK\n",
    'n,d,s\n1.50,13/02/2024,""\n+8,1/2/2024,"a,""b""\n"\nNA,,\n',
    'n,m\n"1,234.50", 2\n',
    'x\n1\n""\n',
  ])("is written as it was typed: %j", async (text) => {
    expect(await textOf([csv(text)])).toBe(text);
  });

  test("also after its rows and columns have moved", async () => {
    expect(await textOf([csv("a,b,c\n2.0,x,01\n1.50,y,02\n"), sort("a"), select("c,a")])).toBe(
      "c,a\n02,1.50\n01,2.0\n",
    );
  });

  test.each([
    ["a;b\n1,50;x,y\n", {}, 'a,b\n1.5,"x,y"\n'],
    ["a;b\n1.234;2,5\n", {}, "a,b\n1234,2.5\n"],
    ["a,b\n01/02/2024,1.50\n", { dateFormat: "%d/%m/%Y" }, "a,b\n2024-02-01,1.50\n"],
    ["a,b\n007,1.50\n", { types: { a: "int" } }, "a,b\n7,1.50\n"],
    ["a,b\nY,-\n", { true: "Y", missing: "-" }, "a,b\ntrue,\n"],
    ['a,b\n"1,234",x\n', { groupMark: "," }, "a,b\n1234,x\n"],
  ])("takes the standard spelling in %j under %j", async (text, options, expected) => {
    expect(await textOf([csv(text, options)])).toBe(expected);
  });

  test("is respelled when a decimal comma first comes late, even between the same delimiters", async () => {
    const text = await written(csv(`a;b\n${pastTheHead(`2;${"x".repeat(500)}\n`)}2,5;y\n`), { outDelim: ";" });
    expect(text.slice(-7)).toBe("\n2.5;y\n");
  });
});

test("computed values take the standard spelling", async () => {
  const rows = [{ i: 2n ** 62n, f: 0.1 + 0.2, b: true, t: new Date(0), l: [1, 2], s: "", m: null }];
  expect(await textOf([fromRows(rows)])).toBe(
    'i,f,b,t,l,s,m\n4611686018427387904,0.30000000000000004,true,1970-01-01T00:00:00Z,"[1,2]","",\n',
  );
});

describe("options", () => {
  const input = 'n,d,s\n1.50,13/02/2024,NA\nNA,,"a;b"\n';

  test.each([
    [{ outDelim: ";" }, 'n;d;s\n1.50;13/02/2024;NA\nNA;;"a;b"\n'],
    [{ delim: "tab", header: false }, "1.50\t13/02/2024\tNA\nNA\t\ta;b\n"],
    [{ outDelim: "::", outHeader: false }, "1.50::13/02/2024::NA\nNA::::a;b\n"],
    [{ crlf: true }, "n,d,s\r\n1.50,13/02/2024,NA\r\nNA,,a;b\r\n"],
    [{ quoteAll: true }, '"n","d","s"\n"1.50","13/02/2024","NA"\n"NA",,"a;b"\n'],
    [{ outMissing: "?" }, "n,d,s\n1.50,13/02/2024,NA\n?,?,a;b\n"],
    [{ outMissing: "NA" }, 'n,d,s\n1.50,13/02/2024,"NA"\nNA,NA,a;b\n'],
    [{ outDecimal: "," }, 'n,d,s\n"1,50",13/02/2024,NA\nNA,,a;b\n'],
    [{ outDateFormat: "%b %-d, %Y" }, 'n,d,s\n1.50,"Feb 13, 2024",NA\nNA,,a;b\n'],
    [{ normalize: true }, "n,d,s\n1.5,2024-02-13,NA\n,,a;b\n"],
  ])("%j", async (options, expected) => {
    expect(await written(csv(input), options)).toBe(expected);
  });

  test("digit groups do not survive beside a new decimal mark", async () => {
    expect(await written(csv('a,b\n"1,234",0.5\n'), { outDecimal: ",", outDelim: ";" })).toBe("a;b\n1234;0,5\n");
  });

  test("excel keeps text from being run as a formula, and leaves numbers alone", async () => {
    const text = await written(csv('=a,n\n=1+1,-5\n" @x",+2\n-é,3\nx;=y,4\n'), { excel: true });
    expect(text).toBe("\ufeff'=a,n\r\n'=1+1,-5\r\n' @x,+2\r\n'-é,3\r\n\"x;=y\",4\r\n");
  });

  test.each([
    [{ outDelimiter: ";" }],
    [{ outDelim: '"' }],
    [{ outDecimal: "" }],
    [{ outDateFormat: "%Q" }],
    [{ append: true }],
  ])("%j is refused", (options) => {
    expect(() => writeCsv("-", options)).toThrow(expect.objectContaining({ code: "BAD_OPTION" }));
  });

  test("formatCsv gives the same bytes", async () => {
    expect(await textIn(csv("a\n1\n").pipe(formatCsv({ crlf: true })))).toBe("a\r\n1\r\n");
  });
});

test("a row whose only cell is missing does not vanish", async () => {
  expect(await columnsOf(await textOf([csv("a,b\n1,x\n,y\n"), select("a")]))).toEqual({ a: [1, null] });
});

test("an empty result keeps its header, and odd names are quoted", async () => {
  expect(await textOf([csv('"a,b"," c"\n')])).toBe('"a,b"," c"\n');
});

test("a respelled column that turns out to be text is reported once", async () => {
  const warnings = [];
  const source = pipedCsv(`a,b\n${pastTheHead(`1.50,${"x".repeat(994)}\n`)}K9,y\n`);
  await written(source, { normalize: true }, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toMatchObject([{ code: "LATE_TYPE", line: 1402, column: "a" }]);
});

describe("columns that change from batch to batch", () => {
  const format = (...batches) => {
    const stage = formatCsv();
    for (const columns of batches) stage.write(Batch.from(columns));
    return textIn(stage.end());
  };

  test("are matched by name", async () => {
    expect(await format({ a: [1], b: [2] }, { b: [4], a: [3] }, { b: [5] })).toBe("a,b\n1,2\n3,4\n,5\n");
  });

  test("are never dropped silently", async () => {
    await expect(format({ a: [1] }, { a: [2], late: [3] })).rejects.toMatchObject({
      code: "SCHEMA_MISMATCH",
      column: "late",
    });
  });
});

describe("append", () => {
  async function appended(before, options, name = "log.csv") {
    const path = join(tempFolder(), name);
    if (before !== undefined) writeFileSync(path, before);
    const error = await run([csv("a,b\n3,4\n"), writeCsv(path, { append: true, ...options })]).catch(
      (thrown) => thrown,
    );
    return { error, bytes: readFileSync(path) };
  }

  test.each([
    [undefined, {}, "a,b\n3,4\n"],
    ["", {}, "a,b\n3,4\n"],
    ["a,b\n1,2\n", {}, "a,b\n1,2\n3,4\n"],
    ['"a","b"\r\n1,2', {}, '"a","b"\r\n1,2\r\n3,4\r\n'],
    ["\ufeffa,b\r\n", { excel: true }, "\ufeffa,b\r\n3,4\r\n"],
    ["1,2\n", { outHeader: false }, "1,2\n3,4\n"],
  ])("to %j under %j", async (before, options, after) => {
    expect(String((await appended(before, options)).bytes)).toBe(after);
  });

  test("to a compressed file", async () => {
    const { bytes } = await appended(gzipSync("a,b\n1,2"), {}, "log.csv.gz");
    expect(String(gunzipSync(bytes))).toBe("a,b\n1,2\n3,4\n");
  });

  test.each(["b,a\n1,2\n", "a\n1\n", "a,b,c\n", "a;b\n1;2\n"])(
    "to %j is refused, and leaves the file as it was",
    async (before) => {
      const { error, bytes } = await appended(before);
      expect([error.code, String(bytes)]).toEqual(["SCHEMA_MISMATCH", before]);
    },
  );
});
