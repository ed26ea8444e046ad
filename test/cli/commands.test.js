import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { corpus, hasCorpora } from "../support/files.js";
import { sandbox } from "../support/shell.js";

const FILES = {
  "left.csv": "zip,n\n1,10\n2,20\n3,30\n",
  "right.csv": "zip;town\n3;Oslo\n1;Lima\n",
  "short.csv": "a,b\n1,2\n3\n4,5\n",
};

test.each([
  ["weir cat < left.csv", "zip,n\n1,10\n2,20\n3,30\n"],
  ["printf 'n,zip\\n0,0\\n' | weir distinct left.csv - left.csv", "zip,n\n1,10\n2,20\n3,30\n0,0\n"],
  ["weir filter 'n > 99' left.csv", "zip,n\n"],
  ["weir filter '-n < $most' --param most=-25 left.csv", "zip,n\n3,30\n"],
  ["weir --to jsonl head -n 1 left.csv", '{"zip":1,"n":10}\n'],
  ["weir head -n 1 --out-delim tab left.csv | weir cat --delim '\\t'", "zip,n\n1,10\n"],
  ["weir head -n 1 left.csv -o out.md && cat out.md", "| zip | n |\n| ---: | ---: |\n| 1 | 10 |\n"],
  ["weir sort 'n desc' left.csv -o left.csv && cat left.csv", "zip,n\n3,30\n2,20\n1,10\n"],
  ["for i in 1 2; do weir head -n 1 left.csv -o log.csv --append; done; cat log.csv", "zip,n\n1,10\n1,10\n"],
  ["weir cat left.csv --to arrows | weir tail -n 1", "zip,n\n3,30\n"],
  ["weir cat left.csv -o t.parquet && weir group 'sum(n)' t.parquet", "n_sum\n60\n"],
  ["weir split 'out/{}.txt' --by zip --to tsv --no-out-header left.csv && cat out/2.txt", "2\t20\n"],
  ["weir head -n 1 left.csv --to jsonl --crlf --normalize", '{"zip":1,"n":10}\r\n'],
  ["echo '[]' | weir lm 'y ~ log(x) + g' -q", "term,estimate,std_error,t,p\n"],
  ["echo '[]' | weir design 'y ~ x'", "y,(Intercept),x\n"],
  ["echo '[]' | weir split 'out/{k}.csv' && ls out", ""],
  ["echo '[]' | weir split 'out/{}.json' -n 2 --by k && ls out", "1.json\n2.json\n"],
  ["weir cat --quiet short.csv", "a,b\n1,2\n3,\n4,5\n"],

  ["weir join - --on zip left.csv < right.csv", "zip,n,town\n1,10,Lima\n3,30,Oslo\n"],
  ["weir join right.csv --on zip --limit 1 left.csv", "zip,n,town\n1,10,Lima\n"],
  ["weir cat left.csv --to jsonl | weir join right.csv --on zip --from jsonl", "zip,n,town\n1,10,Lima\n3,30,Oslo\n"],
  ["weir cat right.csv --to jsonl | weir join - --on zip --from jsonl left.csv", "zip,n,town\n1,10,Lima\n3,30,Oslo\n"],
  ["echo 3,x | weir join right.csv --on id=zip --names id,tag --file-column file", "id,tag,file,town\n3,x,-,Oslo\n"],
  [
    "weir join right.csv --on zip --type zip=string --type n=float --type town=categorical then schema then select 1:2 left.csv",
    "name,type\nzip,string\nn,float\ntown,categorical\n",
  ],
])("%s", (command, stdout) => {
  expect(sandbox(FILES).bash(command)).toEqual({ status: 0, stdout, stderr: "" });
});

test("a warning goes to standard error, and the job goes on", () => {
  const stderr = expect.stringMatching(/^weir: warning: short\.csv:3: [^\n]*\n$/);
  expect(sandbox(FILES).bash("weir cat short.csv")).toEqual({ status: 0, stdout: "a,b\n1,2\n3,\n4,5\n", stderr });
});

test.each([
  ["weir cat absent.csv", 1, "absent.csv: cannot read: no such file"],
  ["weir cat < fixtures", 1, "stdin: cannot read: it is a folder"],
  ["weir cat https://localhost/in.csv", 1, "pipe it in from curl"],
  ["weir cat fixtures", 1, "it is a folder"],
  ["weir cat left.csv -o absent/out.csv", 1, "absent/out.csv: cannot write"],
  ["printf 'a,b\\n1,2\\n3,\"x\\n' | weir sort a", 1, "stdin:3: "],
  ["printf 'a,b\\n1,2\\n3,4\\n5,6,7\\n8,9\\n' | weir sort a", 1, "stdin:4: "],
  ["(echo ref; yes 410 | head -n 1000000; echo K9) | weir group 'sum(ref)'", 1, "stdin:1000002: "],
  ["weir cat $'\\e[2J\\r.csv'", 1, "\\u001b[2J\\r.csv"],
  ["weir sort zpi left.csv", 2, 'Did you mean "zip"?'],
  ["weir derive 'm = sqr(n)' left.csv", 2, 'Did you mean "sqrt"?'],
  ["weir filter 'year(n) > 1' left.csv", 2, "^"],
  ["weir filter 'n >' left.csv", 2, "^"],
  ["weir sotr n left.csv", 2, 'Did you mean "sort"?'],
  ["weir select n sort n left.csv", 2, 'Did you mean "then sort"?'],
  ["weir select zip n left.csv", 1, 'no file "n". If it is not meant as one: select takes one argument'],
  ["weir derive a=n b=n/2 left.csv", 1, "derive takes one argument"],
  ["weir distinct zip < left.csv", 1, "distinct takes columns after --by."],
  ["weir select zip absent.csv", 1, "absent.csv: cannot read: no such file"],
  ["weir filter left.csv < /dev/null", 2, "filter needs EXPRESSION before the file"],
  ["weir cat left.csv >> left.csv", 2, '"left.csv" is also where the output is redirected'],
  ["weir cat < left.csv >> left.csv", 2, "standard input is also where"],
  ["weir cat left.csv -o out.csv --rejects ./out.csv", 2, "-o and --rejects both name"],
  ["weir head 2 left.csv", 2, 'Did you mean "-n 2"?'],
  ["weir sort n desc left.csv", 2, "Put the argument of sort in quotes."],
  ["weir cat left.csv -o out.xlsx", 2, "a table cannot be written as .xlsx"],
  ["weir plot bar -x zip --crlf left.csv", 2, "plot has no use for --crlf"],
  ["weir cat left.csv -o out.arrow --append", 2, "--append is for csv, tsv, jsonl"],
  ["weir worker", 2, "worker needs --cluster URL"],
  ["weir help sotr", 2, 'Did you mean "sort"?'],
  ["weir completion fish", 2, "bash, zsh"],
  ["weir cat --memory lots left.csv", 2, "256MB"],
  ["weir join - --on zip", 2, "standard input can be read only once"],
  ["weir join right.csv --on zip --type twon=string left.csv", 2, '"twon"'],
  ["weir cat --to json --out-delim ';' left.csv", 2, "--out-delim is for csv, tsv, and the output is json."],
  ["weir cat --to svg left.csv", 2, "--to svg is for plots"],
  ["weir cat --append left.csv", 2, "--append needs a file"],
  ["weir split '{zip}.csv' then head left.csv", 2, "no verb can follow"],
  ["weir split '{zip}.csv' -o out.csv left.csv", 2, "takes no -o"],
  ["weir cat redis://me:hunter2@queue/0", 1, "redis://me:***@queue/0"],
])("%s fails", (command, status, message) => {
  const result = sandbox(FILES).bash(command);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr.match(/^weir: /gm)).toHaveLength(1);
  expect(result.stderr).not.toMatch(/^\s+at |unexpected error/m);
});

describe.skipIf(!hasCorpora)("on real files", () => {
  const real = (name) => corpus("real", name);
  const weir = (...args) => sandbox().run("weir", args).stdout;

  test("flights joined to airports and summed by state", () => {
    const { computed } = JSON.parse(readFileSync(real("expected.json"), "utf8"));
    const { countSumByState } = computed["flights-airport innerjoin airports on origin=iata (NA kept as text)"];
    const chain = [
      "join",
      real("airports.csv"),
      "--on",
      "origin=iata",
      "then",
      "group",
      "n = sum(count)",
      "--by",
      "state",
    ];
    const rows = JSON.parse(weir(...chain, real("flights-airport.csv"), "--to", "json"));
    expect(Object.fromEntries(rows.map(({ state, n }) => [state, n]))).toEqual(countSumByState);
  });

  test("cat gives the same bytes", () => {
    expect(weir("cat", real("zipcodes.csv")) === readFileSync(real("zipcodes.csv"), "utf8")).toBe(true);
  });

  test("weather, stacked and unstacked, is the input", () => {
    const file = real("seattle-weather.csv");
    const chain = "stack then unstack then select date,precipitation,temp_max,temp_min,wind,weather".split(" ");
    expect(weir(...chain, file)).toBe(readFileSync(file, "utf8"));
  });
});
