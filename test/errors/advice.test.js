import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { withFlags } from "../../src/cli/flags/advice.js";
import { advise, adviseVerb, adviseWriter, quoted } from "../../src/errors/advice.js";
import { portableWarning, spelledWarning } from "../../src/errors/warning.js";
import { pointingAt, spanOver } from "../../src/expressions/syntax/span.js";
import { groupBy, WeirError } from "../../src/index.js";
import { errorFrom, portableError } from "../../src/parallel/fragments/portable-error.js";
import { sandbox } from "../support/shell.js";
import { csv, rowsOf } from "../support/tables.js";

test.each([
  ['{ types: { ref: "int" } }', "--type ref=int", advise("types", { ref: "int" })],
  ['{ types: { "a b": "int" } }', '--type "a b=int"', advise("types", { "a b": "int" })],
  ['{ params: { x: "VALUE" } }', "--param x=VALUE", advise("params", { x: "VALUE" })],
  ['{ onError: "skip" } or { onError: "missing" }', "--on-error skip or missing", advise("onError", "skip", "missing")],
  ["{ header: [1, 2] }", "--header 1,2", advise("header", [1, 2])],
  ["{ skipMissing: true }", "--skip-missing", advise("skipMissing", true)],
  ["n", "-n", advise("n")],
  ["roots", "--root", advise("roots")],
  ["{ header: false }", "--no-out-header", adviseWriter("header", false)],
  ["delim", "--out-delim", adviseWriter("delim")],
  ["dropMissing", "drop-missing", adviseVerb("dropMissing")],
  ["groupBy", "group", adviseVerb("groupBy")],
])("the library says %s where the command says %s", (option, flag, advice) => {
  const error = new WeirError("BAD_OPTION", `Use ${advice}.`, { file: "in.csv" });
  expect(error).toMatchObject({ reason: `Use ${option}.`, message: `in.csv: Use ${option}.` });
  expect(withFlags(error.parts)).toBe(`Use ${flag}.`);
  expect(Object.keys(error)).toEqual(["name", "code", "reason", "file"]);
});

test("advice survives being pointed at an expression, and a trip to another machine", () => {
  const fail = () => {
    throw new WeirError("BAD_VALUE", `Use ${advise("onError", "skip")}.`);
  };
  let pointed;
  try {
    pointingAt(spanOver("x"), fail);
  } catch (error) {
    pointed = error;
  }
  const arrived = errorFrom(JSON.parse(Buffer.from(JSON.stringify(portableError(pointed)))));
  expect(withFlags(arrived.parts)).toBe("Use --on-error skip.\n  x\n  ^");
});

test("a user's text is never taken for advice", () => {
  const text = `a ${advise("n")} --by`;
  expect(withFlags(new WeirError("BAD_VALUE", quoted(text)).parts)).toBe(quoted(text));
});

test("a warning names options in the library and flags in the command, even after cloning", async () => {
  const warnings = [];
  await rowsOf([csv("k,a\n1,\n2,3\n"), groupBy("k", "sum(a)")], { onWarning: (warning) => warnings.push(warning) });
  expect(warnings.map(Object.keys)).toEqual([["code", "message", "column"]]);
  expect(warnings[0].message).toContain("Use { skipMissing: true } or");
  const clone = spelledWarning(structuredClone(portableWarning(warnings[0])));
  expect(withFlags(clone.parts)).toContain("Use --skip-missing or");
  expect(sandbox().bash("weir group 'sum(a)' --by k", "k,a\n1,\n2,3\n").stderr).toContain("Use --skip-missing or");
});

test("no text outside the command names a flag", () => {
  const files = readdirSync("src", { recursive: true }).filter((file) => /^(?!cli\b).*(?<!\.d)\.ts$/.test(file));
  // The descriptions hold the command's help and examples.
  const others = files.filter((file) => !/^verbs\W(?!check)/.test(file));
  const commands = /weir worker --cluster|zstd -dc --long/g;
  const flags = others.flatMap((file) => {
    // Minifying removes the comments, and the space before a decrement.
    const { code } = transformSync(readFileSync(join("src", file), "utf8"), { loader: "ts", minifyWhitespace: true });
    const found = code.replace(commands, "").match(/(?<=[ "'`])--(?:[a-z][a-z-]+|\$\{)/g) ?? [];
    return found.map((flag) => `${file}: ${flag}`);
  });
  expect(flags).toEqual([]);
});
