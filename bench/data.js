// Seeded input files, made on first use and kept in bench/data. The tables themselves are in tables/.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";

export const DATA = process.env.WEIR_BENCH_DATA ?? join(import.meta.dirname, "data");

/** The path of a text file with a line for each row. `lineOf(random, row)` is called in order of rows. */
export function lines(name, header, rows, lineOf) {
  return made(name, (path) => {
    const random = seeded(name);
    const file = openSync(path, "w");
    let text = header === undefined ? "" : `${header}\n`;
    for (let row = 0; row < rows; row++) {
      text += `${lineOf(random, row)}\n`;
      if (text.length < 1 << 20) continue;
      writeSync(file, text);
      text = "";
    }
    writeSync(file, text);
    closeSync(file);
  });
}

/** The path of a file, which `write` makes unless it is there. */
export function made(name, write) {
  const path = join(DATA, name);
  if (existsSync(path)) return path;
  mkdirSync(DATA, { recursive: true });
  write(`${path}.tmp`);
  renameSync(`${path}.tmp`, path);
  return path;
}

/** An int from 1 to `count`. */
export const pick = (random, count) => 1 + Math.floor(random() * count);
export const oneOf = (random, list) => list[pick(random, list.length) - 1];

/** A counter through an integer hash, started from a file's name. */
export function seeded(name) {
  let state = [...name].reduce((hash, char) => Math.imul(hash ^ char.charCodeAt(0), 16777619), 1);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}
