import { expect, test } from "vitest";
import { typeError } from "../../src/columns/text/type-errors.js";
import { jsonl } from "../support/json.js";
import { batchOf, csv } from "../support/tables.js";

const AS_ONE = (type) => `is needed. Use { types: { a: "${type}" } } to read it as one.`;

test.each([
  [
    csv,
    "a\nK9\n1\n",
    "a number",
    '"K9" is not a number. Use { missing: ["K9"] }, or { types: { a: "float" } } { onError: "missing" }.',
  ],
  [
    csv,
    "a\n1\n2.5\nx\n",
    "a number",
    '"x" is not a number. Use { missing: ["x"] }, or { types: { a: "float" } } { onError: "missing" }.',
  ],
  [csv, "a\nOslo\nLima\n", "a number", 'it holds text such as "Oslo", and a number is needed. Convert it first.'],
  [csv, "a\n1\n007\n", "a number", `"007" made the column text, and a number ${AS_ONE("float")}`],
  [
    csv,
    "a\n2024-01-01\n2024-01-01 10:00\n",
    "a date",
    `"2024-01-01 10:00" made the column text, and a date ${AS_ONE("timestamp")}`,
  ],
  [jsonl, '{"a":"4.5"}\n{"a":1}\n', "a number", `"4.5" is a string in the JSON, and a number ${AS_ONE("float")}`],
])("the advice fits what made a column text: %#", async (source, text, wanted, reason) => {
  const column = (await batchOf([source(text)])).column("a");
  expect(typeError("use", "a", column, wanted).reason).toBe(`cannot use "a": ${reason}`);
});
