import { spells } from "../bytes/ascii.js";
import type { ScalarType } from "./scalar-type.js";

/** Stored as 0 and 1. */
export const boolType: ScalarType = {
  read: (bytes, start, end, cell) =>
    spells(bytes, start, end, "true") ? cell.set(1) : spells(bytes, start, end, "false") && cell.set(0),
  format: (value) => (value === 0 ? "false" : "true"),
  toValue: (value) => value !== 0,
};
