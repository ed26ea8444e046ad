import { firstRows, rowRange } from "../../columns/arrays/rows.js";
import { distinctIds } from "../../columns/hash/value-table.js";
import type { Column } from "../../columns/vectors/column.js";
import type { NumberVector } from "../../columns/vectors/number-vector.js";
import type { StringVector } from "../../columns/vectors/string-vector.js";
import { stringsOf, vectorOfStrings } from "../../columns/vectors/strings.js";

const SAMPLE = 512;

/** Computes on each distinct value once, if the first rows suggest that values repeat much. */
export function perDistinct<Values extends StringVector | NumberVector>(
  vector: Values,
  compute: (values: Values) => Column,
): Column {
  const isLong = vector.length >= SAMPLE * 4;
  if (!isLong || distinctIds(vector.take(rowRange(0, SAMPLE))).count > SAMPLE * 0.95) return compute(vector);
  const { ids, count } = distinctIds(vector);
  return compute(vector.take(firstRows(ids, 0, count)) as Values).take(ids);
}

/** Maps the rows that are not missing. */
export function mapRows(text: StringVector, map: (text: string, row: number) => string | null): StringVector {
  return vectorOfStrings(
    stringsOf(text).map((string, row) => (text.has(row) ? map(string, row) : null)),
    text,
  );
}

export function mapText(text: StringVector, map: (text: string) => string | null): Column {
  return perDistinct(text, (distinct) => mapRows(distinct, map));
}
