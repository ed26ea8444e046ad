import { FLOAT, FLOAT_WORDS } from "../arrays/float-bits.js";
import type { Column } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import type { StringVector } from "../vectors/string-vector.js";
import { vectorOf } from "../vectors/vector.js";
import { listKeys } from "./value-table.js";

/**
 * Assigns each row to one of `count` buckets by the values of its key columns. Equal keys share a bucket in every
 * process and on every machine, and another `salt` shuffles them anew.
 */
export function bucketsOf(columns: readonly Column[], length: number, count: number, salt = 0): Int32Array {
  const hashes = new Int32Array(length).fill(mix(0x9e3779b9, salt));
  for (const vector of columns.map(vectorOf)) {
    if (vector instanceof NumberVector) hashNumbers(vector, hashes);
    else hashStrings(vector instanceof ListVector ? listKeys(vector) : vector, hashes);
  }
  for (let row = 0; row < length; row++) hashes[row] = (mix(hashes[row], 0) >>> 1) % count;
  return hashes;
}

function hashNumbers({ values, valid }: NumberVector, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) {
    if ((valid !== null && valid[row] === 0) || Number.isNaN(values[row])) continue;
    FLOAT[0] = values[row] + 0;
    hashes[row] = mix(mix(hashes[row], FLOAT_WORDS[0]), FLOAT_WORDS[1]);
  }
}

function hashStrings({ bytes, starts, ends }: StringVector, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) {
    if (starts[row] === ends[row]) continue;
    let hash = hashes[row];
    for (let at = starts[row]; at < ends[row]; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hashes[row] = mix(hash, ends[row] - starts[row]);
  }
}

export function mix(hash: number, word: number): number {
  let mixed = Math.imul(hash ^ word, 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  return mixed ^ (mixed >>> 13);
}
