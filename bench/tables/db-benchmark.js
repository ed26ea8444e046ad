// The tables of the db-benchmark.
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { lines, made, pick } from "../data.js";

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
