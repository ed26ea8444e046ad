import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readCsv } from "../../../src/index.js";
import { corpus, hasCorpora } from "../../support/files.js";
import { batchOf, rowsOf, textOf } from "../../support/tables.js";

const json = (...path) => JSON.parse(readFileSync(corpus(...path), "utf8"));

const TYPES = { Int8: "int", Int64: "int", Float64: "float", String: "string", Bool: "bool", Missing: "null" };
Object.assign(TYPES, { Date: "date", Time: "time", DateTime: "timestamp" });
const typeOf = (julia) => TYPES[julia.replace("?", "")];

const DATE_FORMATS = {
  "yyyy-mm-dd HH:MM:SS.s": "%Y-%m-%d %H:%M:%S%.f",
  "H:M:S": "%H:%M:%S",
  "m/d/yyyy I:M:S p": "%m/%d/%Y %I:%M:%S %p",
};

/** CSV.jl's options in our names. */
function translate(julia) {
  const { types, openquotechar, closequotechar } = julia;
  return {
    header: julia.header,
    delim: julia.delim,
    quote: openquotechar && openquotechar + closequotechar,
    escape: julia.escapechar,
    comment: julia.comment,
    decimal: julia.decimal,
    groupMark: julia.groupmark,
    dateFormat: DATE_FORMATS[julia.dateformat],
    missing: julia.missingstring,
    normalizeNames: julia.normalizenames,
    keepEmptyRows: julia.ignoreemptyrows === false,
    ignoreRepeated: julia.ignorerepeated,
    footerSkip: julia.footerskip,
    skipTo: julia.skipto,
    limit: julia.limit,
    transposed: julia.transpose,
    pool: julia.pool,
    onError: julia.silencewarnings ? "missing" : undefined,
    types: Array.isArray(types)
      ? types.map(typeOf)
      : types && Object.fromEntries(Object.entries(types).map(([name, type]) => [name, typeOf(type)])),
  };
}

/** Where weir differs from CSV.jl on purpose: the type and values of a column, or `null` for one that it does not have. */
function differences({ file, options }) {
  const days = [18, 17, 16, 15, 14, 13].map((day) => `2018-04-${day}`);
  return {
    "census.txt": { GEOID: ["string", ["00601", "00602", "00603"]] },
    "test_missing_value_NULL.csv": options.missingstring ? {} : { col2: ["float", [2, null, 8]] },
    "issue_198.csv": { Date: ["date", days] },
    "issue_198_part2.csv": { Column4: null },
    "test_bad_datetime.csv": { time: ["timestamp", ["2018-09-20T18:00:30.123450Z", "2018-09-20T18:02:13.671880Z"]] },
  }[file];
}

describe.skipIf(!hasCorpora)("the test files of CSV.jl", () => {
  const manifest = hasCorpora ? json("csvjl", "manifest.json") : [];
  const cases = (manifest.cases ?? manifest).flatMap((one) =>
    ["auto", "csv-parse"].map((engine) => ({ ...one, engine })),
  );

  test.each(cases)("$file, $options, engine $engine", async (expected) => {
    const read = async () =>
      batchOf([
        readCsv(corpus("csvjl", "files", expected.file), { ...translate(expected.options), engine: expected.engine }),
      ]);
    if (expected.error) return expect(read()).rejects.toMatchObject({ name: "WeirError" });
    const batch = await read();
    const differs = differences(expected) ?? {};
    if (expected.rows !== undefined) expect(batch.length).toBe(expected.rows);
    if (expected.names) expect(batch.names).toEqual(expected.names.filter((name) => differs[name] !== null));
    for (const [index, name] of (expected.names ?? []).entries()) {
      if (differs[name] === null) continue;
      const [type, values] = differs[name] ?? [typeOf(expected.types[index]), expected.columns?.[index]];
      expect([name, batch.column(name).type]).toEqual([name, type]);
      if (values) expect(batch.column(name).toArray()).toEqual(values);
    }
    for (const { column, row, value } of expected.cells ?? []) expect(batch.column(column).get(row)).toBe(value);
    for (const [name, type] of Object.entries(expected.typesByName ?? {}))
      expect(batch.column(name).type).toBe(typeOf(type));
  });

  test.each(["test_utf16.csv", "test_utf16_be.csv", "test_utf16_le.csv", "test_basic.csv.gz"])("%s", async (file) => {
    expect(await rowsOf([readCsv(corpus("csvjl", "files", file))])).toEqual([
      { col1: 1, col2: 2, col3: 3 },
      { col1: 4, col2: 5, col3: 6 },
      { col1: 7, col2: 8, col3: 9 },
    ]);
  });
});

describe.skipIf(!hasCorpora)("csv-spectrum", () => {
  test.each(hasCorpora ? readdirSync(corpus("csv-spectrum", "csvs")) : [])("%s", async (file) => {
    const rows = await rowsOf([readCsv(corpus("csv-spectrum", "csvs", file), { infer: false })]);
    expect(rows).toEqual(json("csv-spectrum", "json", file.replace(".csv", ".json")));
  });
});

describe.skipIf(!hasCorpora)("real files", () => {
  test.each(["zipcodes.csv", "airports.csv", "seattle-weather.csv", "penguins.csv", "penguins_raw.csv"])(
    "%s is copied byte for byte, without a warning",
    async (file) => {
      const warnings = [];
      const text = await textOf([readCsv(corpus("real", file))], { onWarning: (warning) => warnings.push(warning) });
      expect(text === readFileSync(corpus("real", file), "utf8")).toBe(true);
      expect(warnings).toEqual([]);
    },
  );
});
