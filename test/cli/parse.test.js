import { describe, expect, test } from "vitest";
import { parseCommand } from "../../src/cli/parsing/parse.js";

/** Words are parted by spaces, and `_` stands for a space inside one. */
const parse = (line) => parseCommand(line.split(" ").map((word) => word.replaceAll("_", " ")));
const stepsOf = (line) => parse(line).steps.map(({ verb, argument, options }) => [verb.name, argument, options]);

describe("a command line", () => {
  test("is verbs, each with its own argument and flags, and then files", () => {
    const line = "top a_desc -n 3 --by k then head -n5 then sort --missing-first b x.csv - y.csv";
    expect(stepsOf(line)).toEqual([
      ["top", "a desc", { n: 3, by: "k" }],
      ["head", undefined, { n: 5 }],
      ["sort", "b", { missingFirst: true }],
    ]);
    expect(parse(line).files).toEqual(["x.csv", "-", "y.csv"]);
  });

  test("takes reading, writing and running flags anywhere", () => {
    expect(
      parse("--delim ; select --no-infer a then --threads=2 head x.csv -o out.tsv --no-out-header -q"),
    ).toMatchObject({
      reading: { delim: ";", infer: false },
      writing: { output: "out.tsv", outHeader: false },
      running: { threads: 2, quiet: true },
      files: ["x.csv"],
    });
  });

  test("takes values and arguments that start with a dash", () => {
    expect(stepsOf("slice --start -3 --end=-1")).toEqual([["slice", undefined, { start: -3, end: -1 }]]);
    expect(stepsOf("filter -x_>_3")).toEqual([["filter", "-x > 3", {}]]);
    expect(stepsOf("select -- -x then head")[0]).toEqual(["select", "-x", {}]);
    expect(parse("cat --missing - --missing -- --missing -999 --missing=--to --missing=").reading.missing).toEqual([
      "-",
      "--",
      "-999",
      "--to",
      "",
    ]);
    expect(parse("cat -- -n --help").files).toEqual(["-n", "--help"]);
  });

  test("allows a column or a file called then", () => {
    expect(stepsOf("select then then head --by then")).toEqual([
      ["select", "then", {}],
      ["head", undefined, { by: "then" }],
    ]);
    expect(parse("sort then x.csv").files).toEqual(["x.csv"]);
    expect(parse("cat ./then -- then").files).toEqual(["./then", "then"]);
  });

  test("adds up a list that is given twice", () => {
    expect(stepsOf("distinct --by a --by b,c")).toEqual([["distinct", undefined, { by: "a,b,c" }]]);
  });

  test.each([
    ["--header 2,3", { header: [2, 3] }],
    ["--header none", { header: "none" }],
    ["--names a,_b,,`c,_d`", { names: ["a", "b", "", "c, d"] }],
    ["--type a=b=int --type c=date", { types: { "a=b": "int", c: "date" } }],
    ["--type-map int=float", { typeMap: { int: "float" } }],
    ["--pool false", { pool: false }],
    ["--pool 0.5", { pool: 0.5 }],
    ["--pool 0.2,500", { pool: [0.2, 500] }],
    ["--pool a=true --pool b=.5,9", { pool: { a: true, b: [0.5, 9] } }],
    ["--date-format %d=%m", { dateFormat: "%d=%m" }],
    ["--date-format a=%d/%m/%Y --date-format b=%y%m%d", { dateFormat: { a: "%d/%m/%Y", b: "%y%m%d" } }],
    ["--limit 1e6", { limit: 1_000_000 }],
  ])("reads %s", (flags, reading) => {
    expect(parse(`cat ${flags}`).reading).toEqual(reading);
  });

  test("keeps __proto__ as a name", () => {
    expect(Object.entries(parseCommand(["cat", "--type", "__proto__=int"]).reading.types)).toEqual([
      ["__proto__", "int"],
    ]);
  });

  test.each([
    ["20", 20],
    ["-2.5e3", -2500],
    ["9007199254740993", 9007199254740993n],
    ["99999999999999999999", "99999999999999999999"],
    ["true", true],
    ["00731", "00731"],
    ["0E8", "0E8"],
    ['"20"', "20"],
    ["a=b", "a=b"],
    ["", ""],
  ])("types the parameter %s", (text, value) => {
    expect(parse(`cat --param p=${text}`).running.params).toEqual({ p: value });
  });
});

test.each([
  ["selcet a", 'unknown verb "selcet". Did you mean "select"?'],
  ["uniq", 'Did you mean "distinct"?'],
  ["constructor", 'unknown verb "constructor". See weir --help.'],
  ["in.csv", "A verb comes before the files"],
  ["sort a --mising-first", 'sort has no flag "--mising-first". Did you mean "--missing-first"?'],
  ["cat --delimiter ;", 'Did you mean "--delim"?'],
  ["cat --no-header", 'Did you mean "--header none"?'],
  ["head -names a", 'Did you mean "--names"?'],
  ["head --n 3", 'Did you mean "-n"?'],
  ["head -5", 'Did you mean "-n 5"?'],
  ["cat --kind left", 'cat has no flag "--kind". It goes after join.'],
  ["sort a --desc", "Its ORDER says that, as in: weir sort 'city, temp desc'"],
  ["select --columns a", "Its SELECTOR says that"],
  ["join r.csv --how left", 'Did you mean "--kind"?'],
  ["cat --how left", "See weir cat --help."],
  ["-n 1 head", 'unknown flag "-n". It goes after one of head'],
  ["cat --zzz", "See weir cat --help."],
  ["join r.csv --kind lfet", 'Did you mean "left"?'],
  ["cat --to cvs", 'Did you mean "csv"?'],
  ["cat --type a=flaot", 'Did you mean "float"?'],
  ["cat --from ndjson", 'Did you mean "jsonl"?'],
  ["cat --type a=Integer", 'Did you mean "int"?'],
  ["join r.csv --kind full", 'Did you mean "outer"?'],
  ["cat --type a=int,b=date", "--type takes one column. Repeat it"],
  ["cat --type int", '--type takes COLUMN=TYPE, not "int".'],
  ["cat --pool most", "--pool takes true, false, a fraction"],
  ["cat --pool true --pool a=true", "but not both"],
  ["head -n many", '-n must be a whole number, 0 or more, not "many".'],
  ["head -n -1", "0 or more"],
  ["head -n", "-n needs a value"],
  ["cat -o --to csv", "-o needs a value"],
  ["cat --trim=yes", "--trim takes no value."],
  ["select", "select needs SELECTOR, as in: weir select"],
  ["select then head in.csv", "select needs SELECTOR"],
  ["sort a desc then head", '"desc" stands before "then". Files come last, and sort takes one argument'],
  ["head then", '"then" needs a verb after it.'],
  ["--quiet", "a verb is needed"],
])("weir %s is refused", (line, message) => {
  expect(() => parse(line)).toThrow(
    expect.objectContaining({ code: "BAD_OPTION", message: expect.stringContaining(message) }),
  );
});
