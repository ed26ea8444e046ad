import { absentRows } from "./unify.js";

/** The selection that undoes `take(rows)`: for each of `length` rows, where it stands in `rows`, or -1. */
export function placesOf(rows: Int32Array, length: number): Int32Array {
  const places = absentRows(length);
  for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
  return places;
}
