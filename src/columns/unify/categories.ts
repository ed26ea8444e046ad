import { isNumeric } from "../types/index.js";
import type { Value } from "../types/names.js";
import { allocateCodes, CategoricalVector, type Codes } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { textOf, vectorFrom } from "../vectors/vector.js";

/**
 * For a pool of levels that were merged batch by batch, the original orders. Later merges start from those, and not
 * from the merged order, so that the result does not depend on where batches end. Levels in none of the orders came
 * from plain values, and are kept sorted.
 */
export const sourceOrders = new WeakMap<Column, readonly string[][]>();

/** Marks a categorical as one of many that make up a column, such as the intervals of one group. */
export function asOneOfMany(column: Column): Column {
  if (column instanceof CategoricalVector) sourceOrders.set(column.pool, [column.levels.map(textOf)]);
  return column;
}

/**
 * Turns columns, of which one at least is categorical, into categoricals over the same united levels. The result is
 * ordered only if every categorical was, and their orders together leave one possible order.
 */
export function unifyLevels(columns: readonly Column[]): CategoricalVector[] {
  const categoricals = columns.filter((column) => column instanceof CategoricalVector);
  const allOrdered = categoricals.every((column) => column.isOrdered);
  const pools = [...new Set(categoricals.map((column) => column.pool))];
  if (pools.length === 1 && categoricals.length === columns.length) {
    return categoricals.map(({ codes, pool }) => new CategoricalVector(codes, pool, allOrdered));
  }
  // Levels are told apart by their text, so that 1 and 1.0 are one level, and numbers beside strings become strings.
  const values = new Map<string, Value>();
  const named = (level: Value) => {
    const name = textOf(level);
    if (!values.has(name)) values.set(name, level);
    return name;
  };
  const orders = pools.flatMap((pool) => {
    const names = pool.toArray().map(named);
    return sourceOrders.get(pool) ?? [names];
  });
  const distinct = [...new Map(orders.map((order) => [JSON.stringify(order), order])).values()];
  const { order, determined } = mergeOrders(distinct);
  const plain = columns.filter((column) => !(column instanceof CategoricalVector));
  for (const column of plain) column.levels.forEach(named);
  const types = new Set([...pools, ...plain].map(({ type }) => type).filter((type) => type !== "null"));
  const [type] = types.size === 1 ? types : [[...types].every(isNumeric) ? undefined : ("string" as const)];
  const vectorOfLevels = (names: readonly string[]) =>
    vectorFrom(
      names.map((name) => values.get(name)),
      type === "categorical" ? undefined : type,
    );
  const placed = new Set(order);
  const others = [...values.keys()].filter((name) => !placed.has(name));
  const unsorted = vectorOfLevels(others);
  const nameOf = new Map(others.map((name, row) => [textOf(unsorted.get(row)), name]));
  const names = [
    ...new Set([...order, ...unsorted.levels.flatMap((level) => nameOf.get(textOf(level)) ?? []), ...others]),
  ];
  const pool = vectorOfLevels(names);
  if (others.length > 0 || pools.some((one) => sourceOrders.has(one))) sourceOrders.set(pool, distinct);

  const codeOf = new Map(names.map((name, index) => [name, index + 1]));
  const ordered = allOrdered && determined && names.length === order.length;
  return columns.map((column) => new CategoricalVector(recoded(column, codeOf), pool, ordered));
}

function recoded(column: Column, codeOf: ReadonlyMap<string, number>): Codes {
  const codes = allocateCodes(column.length, codeOf.size);
  const lookUp = (value: Value) => (value === null ? 0 : (codeOf.get(textOf(value)) ?? 0));
  if (column instanceof CategoricalVector) {
    const translated = [0, ...column.levels.map(lookUp)];
    for (let row = 0; row < codes.length; row++) codes[row] = translated[column.codes[row]];
  } else {
    for (let row = 0; row < codes.length; row++) codes[row] = lookUp(column.get(row));
  }
  return codes;
}

/**
 * A topological merge of orders, in which the earliest wins a conflict. Each round takes the first head that no other
 * order puts later. The result is `determined` if there was always exactly one such head.
 */
function mergeOrders(distinct: readonly string[][]): { order: string[]; determined: boolean } {
  const heads = distinct.map(() => 0);
  const waiting = new Map<string, number>();
  const wait = (level: string, change: number) => waiting.set(level, (waiting.get(level) ?? 0) + change);
  for (const order of distinct) for (const level of order.slice(1)) wait(level, 1);
  const placed = new Set<string>();
  let determined = true;
  for (;;) {
    const candidates = new Set(distinct.flatMap((order, i) => order.slice(heads[i], heads[i] + 1)));
    if (candidates.size === 0) return { order: [...placed], determined };
    const free = [...candidates].filter((level) => !waiting.get(level));
    determined &&= free.length === 1;
    placed.add(free[0] ?? [...candidates][0]);
    for (const [i, order] of distinct.entries()) {
      while (placed.has(order[heads[i]])) if (++heads[i] < order.length) wait(order[heads[i]], -1);
    }
  }
}
