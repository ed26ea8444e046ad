// Tables that each stress one part of a reader: quotes, many columns, or long cells.
import { lines, oneOf, pick } from "../data.js";

/** Quoted keys that are not ASCII, beside notes with escaped quotes and line breaks. */
export function quoted(rows) {
  const places = ["Zürich", "São Paulo", "東京", "Москва", "Kraków", "Αθήνα", "Tromsø", "İzmir"];
  const notes = ['"said ""fine"", then left"', '"first line\nsecond line"', "nothing to add", '"late, again"'];
  return lines(
    `quoted-${rows}.csv`,
    "id,place,note,amount",
    rows,
    (random, row) =>
      `${row},"${oneOf(random, places)}, ${pick(random, 60)}",${oneOf(random, notes)},${pick(random, 1000)}`,
  );
}

/** 200 columns. Every fourth is text, `t1` to `t50`. The rest are ints and floats, `n1` to `n150`, a tenth of them empty. */
export function survey(rows) {
  const answers = ["yes", "no", "maybe", "never", "rarely", "often", "always", "no opinion"];
  const inFifties = (cells) => Array.from({ length: 50 }, (_, index) => cells(index).join(",")).join(",");
  const header = inFifties((index) => [`t${index + 1}`, ...[1, 2, 3].map((place) => `n${3 * index + place}`)]);
  return lines(`survey-${rows}.csv`, header, rows, (random) => {
    const orEmpty = (cell) => (random() < 0.1 ? "" : cell);
    return inFifties(() => [
      oneOf(random, answers),
      orEmpty(pick(random, 1000)),
      orEmpty((random() * 100).toFixed(2)),
      orEmpty((random() * 10 - 2).toFixed(4)),
    ]);
  });
}

export function wide(columns, rows) {
  const cells = (cell) => Array.from({ length: columns }, (_, index) => cell(index)).join(",");
  const header = cells((index) => `c${index}`);
  return lines(`wide-${columns}-${rows}.csv`, header, rows, (random) => cells(() => pick(random, 1000)));
}

export function longCells(bytes, rows) {
  return lines(`long-${bytes}-${rows}.csv`, "id,text", rows, (_, row) => `${row},"${"a line,\n".repeat(bytes / 8)}"`);
}
