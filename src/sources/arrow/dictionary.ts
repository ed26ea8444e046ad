import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { type DistinctPool, distinctPool } from "../../formats/values/distinct-pool.js";

/** A dictionary at one point in a stream. It never changes, since batches that came before a delta are decoded later. */
export class Dictionary<Part> {
  /** Decoded parts and their pool, for each column that reads the dictionary. */
  private readonly decoded = new Map<object, { parts: Column[]; pool?: DistinctPool }>();

  constructor(private readonly parts: readonly Part[]) {}

  withDelta(delta: Part): Dictionary<Part> {
    const longer = new Dictionary([...this.parts, delta]);
    for (const [column, { parts }] of this.decoded) longer.decoded.set(column, { parts: [...parts] });
    return longer;
  }

  /** The values that `decode` gives for a column. All batches under this dictionary share the pool. */
  poolFor(column: object, decode: (part: Part) => Column): DistinctPool {
    const known = this.decoded.get(column) ?? { parts: [] };
    this.decoded.set(column, known);
    for (const part of this.parts.slice(known.parts.length)) known.parts.push(decode(part));
    known.pool ??= distinctPool(concatColumns(known.parts));
    return known.pool;
  }
}
