import { spells, startsWith } from "../bytes/ascii.js";
import type { ParserOptions } from "./parser-options.js";
import type { Cell, CellReader, ScalarType } from "./scalar-type.js";
import { SCALAR_TRAITS } from "./scalar-type.js";

/** Stored as 0 and 1. */
export const boolType: ScalarType<"bool"> = {
  ...SCALAR_TRAITS,
  name: "bool",
  kind: "bool",
  isAddable: true,
  json: "bool",
  arrow: { kind: "bool" },
  parquet: { type: "BOOLEAN" },
  example: "true",
  read: readBool,
  format: (value) => (value === 0 ? "false" : "true"),
  printKernel: "printBools",
  parseKernel: ({ words }) => (words ? undefined : { name: "parseBools" }),
  toValue: (value) => value !== 0,
  fromValue: (value, cell) => typeof value === "boolean" && cell.set(Number(value)),
  declaredParsers: ({ words }) => [...(words ? [{ words }] : []), {}, { words: BOOL_WORDS }],
  inference: { rank: 6, parsers: ({ words }) => [...(words ? [{ words, respell: true }] : []), {}] },
  reader: ({ words }) => (words ? wordReader(words) : readBool),
};

function readBool(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  return spells(bytes, start, end, "true") ? cell.set(1) : spells(bytes, start, end, "false") && cell.set(0);
}

type Words = NonNullable<ParserOptions["words"]>;

const inAnyCase = (...words: string[]) =>
  words.flatMap((word) => [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]);

const BOOL_WORDS: Words = [inAnyCase("false", "f", "no", "n", "0"), inAnyCase("true", "t", "yes", "y", "1")];

function wordReader(words: Words): CellReader {
  const entries = words.flatMap((list, value) => list.map((word) => ({ word: Buffer.from(word), value })));
  return (bytes, start, end, target) => {
    for (const { word, value } of entries) {
      if (end - start === word.length && startsWith(bytes, start, word)) return target.set(value);
    }
    return false;
  };
}
