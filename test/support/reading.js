import { readCsv } from "../../src/index.js";
import { batchOf } from "./tables.js";

/** Reads CSV text, bytes or a stream of them, and gives the columns' values and types, and the warnings. */
export async function read(input, options) {
  const warnings = [];
  const source = readCsv(typeof input === "string" ? Buffer.from(input) : input, options);
  const batch = await batchOf([source], { onWarning: (warning) => warnings.push(warning) });
  const byName = (get) => Object.fromEntries(batch.names.map((name) => [name, get(batch.column(name))]));
  return {
    columns: byName((column) => column.toArray()),
    types: byName((column) => column.type),
    warnings,
    codes: warnings.map(({ code }) => code),
  };
}

export const columnsOf = async (input, options) => (await read(input, options)).columns;

/** The bytes as a stream, cut at the given offsets. */
export async function* cutAt(bytes, offsets) {
  let start = 0;
  for (const end of [...offsets.toSorted((a, b) => a - b), bytes.length]) {
    yield bytes.subarray(start, end);
    start = end;
  }
}

/** Enough copies of a line to fill the head from which types are taken, and more. */
export const pastTheHead = (line) => line.repeat(Math.ceil(1_400_000 / line.length));
