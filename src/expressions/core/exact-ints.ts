import { Cell, exactOf } from "../../columns/types/scalar-type.js";
import type { NumberVector } from "../../columns/vectors/number-vector.js";
import { NumberSlots } from "../../columns/vectors/number-vector.js";
import { WeirError } from "../../errors/weir-error.js";

export function exactAt(vector: NumberVector, row: number): bigint {
  return exactOf(vector.values[row], vector.residualAt(row));
}

/** An int column from a safe number, a bigint or `null` for each row. One past 64 bits is an error. */
export function exactInts(length: number, valueAt: (row: number) => number | bigint | null): NumberVector {
  const slots = new NumberSlots(length);
  const cell = new Cell();
  for (let row = 0; row < length; row++) {
    const value = valueAt(row);
    if (value === null) slots.setMissing(row);
    else if (typeof value === "number" ? cell.set(value) : cell.setExact(value)) slots.set(row, cell);
    else throw overflow();
  }
  return slots.finish("int");
}

export function overflow(): WeirError {
  return new WeirError("OVERFLOW", "integer overflow: the result does not fit in 64 bits. Convert with float() first.");
}
