import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { GridRows } from "../../../src/columns/text/grid.js";
import { DOUBLE_QUOTES } from "../../../src/formats/csv/dialect.js";
import { WeirError } from "../../../src/index.js";
import { csvFramer } from "../../../src/sources/csv/framer.js";
import { scanBlock } from "../../../src/sources/csv/scan-block.js";
import { columnsOf, cutAt, read } from "../../support/reading.js";
import { csv, textOf } from "../../support/tables.js";

const RFC_4180 = { delim: ",", quoting: DOUBLE_QUOTES, comment: null, ignoreRepeated: false, trim: "none" };
const pieces = (...choices) => fc.array(fc.constantFrom(...choices), { maxLength: 4 }).map((parts) => parts.join(""));
const text = pieces("a", "1", "é", "😀", " ", ",", ";", "\t", '"', "'", "\\", "\n", "\r\n", "\r");
const cuts = fc.array(fc.nat(200), { maxLength: 12 });
const grids = (cell) =>
  fc
    .integer({ min: 2, max: 4 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 8 }));

test("both engines equal csv-parse on the whole text, however it is cut", async () => {
  const cell = fc.record({ text, isQuoted: fc.boolean() });
  const ends = fc.infiniteStream(fc.constantFrom("\n", "\r\n", "\r"));
  const property = fc.asyncProperty(
    grids(cell),
    fc.constantFrom(",", ";", "\t", "::"),
    ends,
    cuts,
    async (rows, delim, lineEnds, offsets) => {
      const spell = ({ text, isQuoted }) =>
        isQuoted || /["\r\n]/.test(text) || text.includes(delim) ? `"${text.replaceAll('"', '""')}"` : text;
      const bytes = Buffer.from(rows.map((row) => row.map(spell).join(delim) + lineEnds.next().value).join(""));
      const expected = parse(bytes, {
        delimiter: delim,
        record_delimiter: ["\r\n", "\n", "\r"],
        cast: (value, { quoting }) => (value === "" && !quoting ? null : value),
      });
      for (const engine of ["auto", "csv-parse"]) {
        const options = { delim, quote: '"', escape: '"', trim: false, header: "none", infer: false, engine };
        const columns = Object.values(await columnsOf(cutAt(bytes, offsets), options));
        expect(columns[0].map((_, row) => columns.map((values) => values[row]))).toEqual(expected);
      }
    },
  );
  await fc.assert(property, { numRuns: 100 });
});

test("rows and faults are the same wherever a block ends", () => {
  const soup = fc.array(fc.constantFrom("a", "b", ",", ",", '"', '"', " ", "\n", "\n", "\r"), {
    maxLength: 60,
    size: "max",
  });
  const rules = { dialect: RFC_4180, width: 2, keepEmptyRows: false, keepBadRows: true };
  const scanned = (bytes, stops) => {
    const seen = { lines: [], odd: [] };
    let [at, line] = [0, 1];
    for (const stop of [...stops.filter((one) => one < bytes.length).toSorted((a, b) => a - b), bytes.length]) {
      const { end, lines } = csvFramer(RFC_4180, 2)(bytes.subarray(at, stop), stop === bytes.length);
      const { grid, odd } = scanBlock({ bytes: bytes.subarray(at, at + end), line, lines }, rules);
      for (let row = 0; row < grid.length; row++) seen.lines.push(new GridRows(grid).lineOf(row));
      seen.odd.push(...odd.map(({ kind, line, fields }) => [kind, line, fields]));
      [at, line] = [at + end, line + lines];
    }
    return seen;
  };
  const property = fc.property(soup, fc.array(fc.nat(60)), (parts, stops) => {
    const bytes = Buffer.from(`${parts.join("")}\n`);
    expect(scanned(bytes, stops)).toEqual(scanned(bytes, []));
  });
  fc.assert(property, { numRuns: 2000 });
});

test("what is written is read back with no option but infer", async () => {
  const property = fc.asyncProperty(grids(fc.option(text)), async (rows) => {
    const names = rows[0].map((_, index) => `c${index}`);
    const cell = (value) => (value === null ? "" : `"${value.replaceAll('"', '""')}"`);
    const source = [names, ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("");
    const written = await textOf([csv(source, { infer: false })]);
    const columns = await columnsOf(written, { infer: false });
    expect(rows.map((_, row) => names.map((name) => columns[name]?.[row]))).toEqual(rows);
  });
  await fc.assert(property, { numRuns: 150 });
});

test("damaged input gives a table or a WeirError, and the same however it is cut", async () => {
  const seeds = [
    'id,name,when,price\n1,"Ann, A",2024-01-02,1.5\n2,"B\nb",2024-02-30 10:00,"1,234"\n3,é,NA,\n',
    "\ufeffsep=;\nReport;;\n\nd;n;t\r\n13.01.2024;1.234,5;9:05 PM\r\n01.02.2024;-0,5;'x'\r\n",
    'a b  c\n1 2 "3 \\" 4"\n# note\n5 6 7\n',
  ].map((seed) => Buffer.from(seed));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("\"',;\t\n\r\\ 0")));
  const edits = fc.array(fc.tuple(fc.nat(90), fc.nat(3), fc.array(byte, { maxLength: 3 })), { maxLength: 6 });
  const options = fc.record(
    {
      onError: fc.constantFrom("skip", "missing"),
      engine: fc.constant("csv-parse"),
      types: fc.constantFrom("int", "float", "date", "bool", "categorical"),
      header: fc.constantFrom("none", 2, [1, 2]),
      quote: fc.constantFrom("none", "'\""),
      comment: fc.constant("#"),
      footerSkip: fc.nat(2),
      limit: fc.nat(3),
      trim: fc.boolean(),
      ignoreRepeated: fc.boolean(),
      keepEmptyRows: fc.boolean(),
      transposed: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  const outcome = (input, given) =>
    read(input, given).catch((error) => (error instanceof WeirError ? error.message : Promise.reject(error)));
  const seed = fc.constantFrom(...seeds, Buffer.from(String(seeds[0]), "utf16le"));
  const property = fc.asyncProperty(
    seed,
    edits,
    fc.oneof(fc.constant({}), options),
    cuts,
    async (start, changes, given, offsets) => {
      const list = [...start];
      for (const [at, count, added] of changes) list.splice(at, count, ...added);
      const bytes = Buffer.from(list);
      expect(await outcome(cutAt(bytes, offsets), given)).toEqual(await outcome(bytes, given));
    },
  );
  await fc.assert(property, { numRuns: 250 });
});
