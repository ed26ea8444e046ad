// Apache Arrow's integration files, each against the JSON that states its content.
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { concatBatches } from "../../../src/columns/batch/concat-batches.js";
import { asText } from "../../../src/columns/unify/unify.js";
import { readArrow, readParquet, writeArrow, writeParquet } from "../../../src/index.js";
import { RefusedColumn } from "../../../src/sources/typed/refused-column.js";
import { corpus, hasCorpora } from "../../support/files.js";
import { batchesOf, batchOf, bytesOf } from "../../support/tables.js";
import { contentOf } from "../../support/typed-files.js";

const cases = hasCorpora
  ? readdirSync(corpus("arrow"), { recursive: true })
      .filter((file) => file.endsWith(".json.gz"))
      .map((file) => file.slice(0, -".json.gz".length))
  : [];

/** The types that are refused, with the word that the message must hold. */
const REFUSED = {
  binary: "binary",
  largebinary: "large_binary",
  fixedsizebinary: "fixed_size_binary",
  interval: "interval",
  map: "map",
  union: "union",
  struct: "struct",
};
const LISTS = ["list", "largelist", "fixedsizelist"];
/** Stands for a duration that 64 bits of microseconds cannot hold. */
const TOO_LONG = Symbol();
const NANOS_PER = { SECOND: 10n ** 9n, MILLISECOND: 10n ** 6n, MICROSECOND: 1000n, NANOSECOND: 1n };

describe.skipIf(!hasCorpora)("the integration files", () => {
  test("are all found", () => expect(cases.length).toBeGreaterThanOrEqual(27));

  test.each(cases.flatMap((name) => [`${name}.arrow_file`, `${name}.stream`]))("%s", async (file) => {
    const json = JSON.parse(gunzipSync(readFileSync(corpus("arrow", file.replace(/\.\w+$/, ".json.gz")))));
    const columns = json.schema.fields.flatMap((field, index) => leaves(field, [index]));
    const batches = await batchesOf([readArrow(corpus("arrow", file))], { batchSize: 11 });
    expect(batches[0].names.length).toBe(columns.length);

    for (const [index, { field, route }] of columns.entries()) {
      const read = () => batches.flatMap((batch) => batch.columns[index].decode().toArray());
      if (refusal(field)) {
        expect(read).toThrow(expect.objectContaining({ code: "UNSUPPORTED", column: batches[0].names[index] }));
        expect(read).toThrow(refusal(field));
        continue;
      }
      const [top, ...members] = route;
      const expected = json.batches
        .flatMap((batch) => valuesOf(json.schema.fields[top], batch.columns[top], json))
        .map((value) => members.reduce((struct, member) => struct?.[member] ?? null, value));
      if (expected.includes(TOO_LONG)) expect(read).toThrow(expect.objectContaining({ code: "OVERFLOW" }));
      else if (field.type.name !== "decimal") expect(read().map(textIfInteger(field)), field.name).toEqual(expected);
      else expect(batches.flatMap((batch) => asText(batch.columns[index]).toArray())).toEqual(expected);
    }
  });
});

test.skipIf(!hasCorpora).each(cases)("what can be read of %s can be written and read again", async (name) => {
  const batches = await batchesOf([readArrow(corpus("arrow", `${name}.stream`))]);
  // The corpus has seconds and milliseconds at the ends of 64 bits, which overflow as microseconds.
  const overflows = (one) => /duration|interval/.test(name) && ["f1", "f2"].includes(one);
  const held = batches
    .slice(0, 2)
    .map((batch) =>
      batch.pick(batch.names.filter((one) => !(batch.column(one) instanceof RefusedColumn || overflows(one)))),
    );
  const expected = contentOf(concatBatches(held));
  expect(contentOf(await batchOf([readArrow(await bytesOf([held], writeArrow))]))).toEqual(expected);
  expect(contentOf(await batchOf([readParquet(await bytesOf([held], writeParquet))]))).toEqual(expected);
});

function leaves(field, route) {
  if (field.type.name !== "struct") return [{ field, route }];
  return field.children.flatMap((child, index) => leaves(child, [...route, index]));
}

function refusal(field) {
  return LISTS.includes(field.type.name) ? refusal(field.children[0]) : REFUSED[field.type.name];
}

/** Integers are compared as text, which is also what a uint64 past the range of an int is read as. */
function textIfInteger(field) {
  if (LISTS.includes(field.type.name)) return (list) => list?.map(textIfInteger(field.children[0])) ?? null;
  return (value) => (field.type.name === "int" && value !== null ? String(value) : value);
}

function valuesOf(field, column, json) {
  const rows = (valueAt) =>
    Array.from({ length: column.count }, (_, row) => (column.VALIDITY?.[row] ? valueAt(row) : null));
  if (field.dictionary) {
    const [entries] = json.dictionaries.find(({ id }) => id === field.dictionary.id).data.columns;
    const values = valuesOf({ ...field, dictionary: undefined }, entries, json);
    return rows((row) => values[column.DATA[row]]);
  }
  const { type } = field;
  const children = field.children.map((child, index) => valuesOf(child, column.children[index], json));
  if (type.name === "struct") return rows((row) => children.map((child) => child[row]));
  if (type.name === "fixedsizelist")
    return rows((row) => children[0].slice(row * type.listSize, (row + 1) * type.listSize));
  if (LISTS.includes(type.name))
    return rows((row) => children[0].slice(Number(column.OFFSET[row]), Number(column.OFFSET[row + 1])));
  return rows((row) => scalar(type, column.DATA[row]));
}

function scalar(type, data) {
  switch (type.name) {
    case "int":
      return String(data);
    case "bool":
      return Boolean(data);
    case "floatingpoint":
      return type.precision === "SINGLE" ? Math.fround(data) : data;
    case "decimal": {
      const digits = data.replace("-", "").padStart(type.scale + 1, "0");
      return `${data.startsWith("-") ? "-" : ""}${digits.slice(0, -type.scale)}.${digits.slice(-type.scale)}`;
    }
    case "date":
      return iso(BigInt(data) * (type.unit === "DAY" ? 86_400n * 10n ** 9n : 10n ** 6n)).replace(/T00:00:00$/, "");
    case "time":
      return iso(BigInt(data) * NANOS_PER[type.unit])
        .replace("1970-01-01T", "")
        .replace("1970-01-02T00", "24");
    case "timestamp":
      return iso(BigInt(data) * NANOS_PER[type.unit]) + (type.timezone ? "Z" : "");
    case "duration":
      return span(BigInt(data) * NANOS_PER[type.unit]);
    default:
      return data;
  }
}

function span(nanos) {
  if (BigInt.asIntN(64, nanos / 1000n) !== nanos / 1000n) return TOO_LONG;
  const digits = String(nanos < 0n ? -nanos : nanos).padStart(10, "0");
  const seconds = BigInt(digits.slice(0, -9));
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => String(part).padStart(2, "0"));
  const fraction = `.${digits.slice(-9)}`;
  return `${nanos < 0n ? "-" : ""}${clock.join(":")}${fraction.endsWith("000") ? fraction.replace(/\.?0*$/, "") : fraction}`;
}

function iso(nanos) {
  const fraction = ((nanos % 10n ** 9n) + 10n ** 9n) % 10n ** 9n;
  const seconds = new Date(Number((nanos - fraction) / 10n ** 6n)).toISOString().slice(0, -5);
  return `${seconds}.${String(fraction).padStart(9, "0")}`.replace(/\.?(000)+$/, "");
}
