// Seeded input files, made on first use and kept in bench/data.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

export const DATA = process.env.WEIR_BENCH_DATA ?? join(import.meta.dirname, "data");

/** The db-benchmark's group-by table. `missing` is the share of empty cells. */
export function groups(rows, missing = 0) {
  return lines(`groups-${rows}-${missing}.csv`, "id1,id2,id3,id4,id5,id6,v1,v2,v3", rows, (random) =>
    groupCells(random, rows)
      .map((cell) => (missing > 0 && random() < missing ? "" : cell))
      .join(","),
  );
}

export function groupsAsJsonl(rows) {
  return lines(`groups-${rows}.jsonl`, undefined, rows, (random) => {
    const [id1, id2, id3, id4, id5, id6, v1, v2, v3] = groupCells(random, rows);
    return JSON.stringify({ id1, id2, id3, id4, id5, id6, v1, v2, v3: Number(v3) });
  });
}

export function groupsAsGzip(rows) {
  return made(`groups-${rows}.csv.gz`, (path) => writeFileSync(path, gzipSync(readFileSync(groups(rows)))));
}

function groupCells(random, rows) {
  const many = Math.max(1, Math.floor(rows / 100));
  const id = (count, digits) => `id${String(pick(random, count)).padStart(digits, "0")}`;
  const numbers = [100, 100, many, 5, 15].map((count) => pick(random, count));
  return [id(100, 3), id(100, 3), id(many, 10), ...numbers, decimal(random)];
}

/** Quoted keys that are not ASCII, beside notes with escaped quotes and line breaks. */
export function quoted(rows) {
  const places = ["Zürich", "São Paulo", "東京", "Москва", "Kraków", "Αθήνα", "Tromsø", "İzmir"];
  const notes = ['"said ""fine"", then left"', '"first line\nsecond line"', "nothing to add", '"late, again"'];
  const any = (random, list) => list[pick(random, list.length) - 1];
  return lines(
    `quoted-${rows}.csv`,
    "id,place,note,amount",
    rows,
    (random, row) => `${row},"${any(random, places)}, ${pick(random, 60)}",${any(random, notes)},${pick(random, 1000)}`,
  );
}

/**
 * The left side of the db-benchmark's joins. Its keys have `rows / 1e6` (at least 5), `rows / 1000` and `rows` values,
 * as ints and again as strings, and nine in ten have a match on the right.
 */
export function joinLeft(rows, missing = 0) {
  const [small, medium] = joinSizes(rows);
  let order;
  return lines(`join-left-${rows}-${missing}.csv`, "id1,id2,id3,id4,id5,id6,v1", rows, (random, row) => {
    order ??= shuffled(rows, random);
    const keys = [pick(random, small), pick(random, medium), order[row]];
    return [...keys, ...keys.map((key) => `id${key}`), random() < missing ? "" : decimal(random)].join(",");
  });
}

/** A right side, whose unique key is `id1` (level 0), `id2` (1) or `id3` (2), and as a string `id4`, `id5` or `id6`. */
export function joinRight(rows, level, missing = 0) {
  const size = joinSizes(rows)[level];
  let order;
  return lines(
    `join-right-${rows}-${level}-${missing}.csv`,
    `id${level + 1},id${level + 4},v2`,
    size,
    (random, row) => {
      order ??= shuffled(size, random);
      const key = order[row] + Math.floor(size / 10);
      return `${key},id${key},${random() < missing ? "" : decimal(random)}`;
    },
  );
}

const joinSizes = (rows) => [Math.max(5, Math.floor(rows / 1e6)), Math.max(5, Math.floor(rows / 1000)), rows];

export function wide(columns, rows) {
  const cells = (cell) => Array.from({ length: columns }, (_, index) => cell(index)).join(",");
  const header = cells((index) => `c${index}`);
  return lines(`wide-${columns}-${rows}.csv`, header, rows, (random) => cells(() => pick(random, 1000)));
}

export function longCells(bytes, rows) {
  return lines(`long-${bytes}-${rows}.csv`, "id,text", rows, (_, row) => `${row},"${"a line,\n".repeat(bytes / 8)}"`);
}

const pick = (random, count) => 1 + Math.floor(random() * count);
const decimal = (random) => (random() * 100).toFixed(6);

/** The numbers 1 to `count` in random order. */
function shuffled(count, random) {
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const other = Math.floor(random() * (i + 1));
    order[i] = order[other];
    order[other] = i + 1;
  }
  return order;
}

function lines(name, header, rows, lineOf) {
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

function made(name, write) {
  const path = join(DATA, name);
  if (existsSync(path)) return path;
  mkdirSync(DATA, { recursive: true });
  write(`${path}.tmp`);
  renameSync(`${path}.tmp`, path);
  return path;
}

/** A counter through an integer hash, started from a file's name. */
function seeded(name) {
  let state = [...name].reduce((hash, char) => Math.imul(hash ^ char.charCodeAt(0), 16777619), 1);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}
