/** Space as large as the arrays being sorted. */
export interface Spare {
  readonly words: Int32Array;
  readonly rows: Int32Array;
}

/** Sorts `words[from..to)` as unsigned numbers, stably, and moves `rows` along with them. */
export function radixSort(words: Int32Array, rows: Int32Array, from: number, to: number, spare: Spare): void {
  if (to - from <= 48) {
    insertionSort(words, rows, from, to);
    return;
  }
  let varying = 0;
  for (let i = from + 1; i < to; i++) varying |= words[i] ^ words[from];
  const bits = to - from > 4096 ? 11 : 8;
  let source: Spare = { words, rows };
  let target = spare;
  // Each pass starts at the lowest bit in which some words still differ.
  while (varying !== 0) {
    const shift = 31 - Math.clz32(varying & -varying);
    scatter(source, target, from, to, shift, (1 << bits) - 1);
    [source, target] = [target, source];
    varying &= ~(((1 << bits) - 1) << shift);
  }
  if (source !== spare) return;
  words.set(spare.words.subarray(from, to), from);
  rows.set(spare.rows.subarray(from, to), from);
}

const counts = new Int32Array(1 << 11);

/** One counting-sort pass over the digit `(word >>> shift) & mask`. */
function scatter(source: Spare, target: Spare, from: number, to: number, shift: number, mask: number): void {
  const { words, rows } = source;
  const { words: sortedWords, rows: sortedRows } = target;
  counts.fill(0, 0, mask + 1);
  for (let i = from; i < to; i++) counts[(words[i] >>> shift) & mask]++;
  for (let digit = 0, next = from; digit <= mask; digit++) {
    const count = counts[digit];
    counts[digit] = next;
    next += count;
  }
  for (let i = from; i < to; i++) {
    const at = counts[(words[i] >>> shift) & mask]++;
    sortedWords[at] = words[i];
    sortedRows[at] = rows[i];
  }
}

function insertionSort(words: Int32Array, rows: Int32Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const word = words[i];
    const row = rows[i];
    let at = i;
    for (; at > from && words[at - 1] >>> 0 > word >>> 0; at--) {
      words[at] = words[at - 1];
      rows[at] = rows[at - 1];
    }
    words[at] = word;
    rows[at] = row;
  }
}
