import type { Batch } from "../../columns/batch/batch.js";
import { PoolDecision } from "../../columns/dictionary/pool-decision.js";
import { type PoolOption, withPoolRules } from "../../columns/dictionary/pool-policy.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { conform } from "../../columns/unify/widen.js";
import { CategoricalVector, PooledVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { advise } from "../../errors/advice.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { condense } from "./condense.js";
import { FinalTypes } from "./final-types.js";
import { type GroupSize, regroup } from "./regroup.js";

/** A stream whose types and pools can no longer change. Every column is decoded, and its strings lie end to end. */
export interface Finalized {
  /** No rows, with the final types, levels and pools. */
  readonly empty: Batch;
  /** The rows, in groups whose bounds depend on the values alone. There is none if there are no rows. */
  readonly groups: Iterable<Batch>;
}

/** Holds a stream, on disk past the budget, for a format that must state types and dictionaries before its first row. */
export class SchemaFinalizer {
  private readonly store: BatchStore;
  private readonly plainNames = new Set<string>();

  constructor(
    private readonly context: Context,
    /** Overrides the sources' pool rules. */
    private readonly pool: PoolOption | undefined,
  ) {
    this.store = new BatchStore(context);
  }

  add(batch: Batch): void {
    const kept = condense(batch);
    this.store.add(kept);
    for (const [index, { type }] of kept.columns.entries())
      if (type !== "categorical") this.plainNames.add(kept.names[index]);
  }

  finish(size: GroupSize): Finalized {
    const finals = new FinalTypes(this.store, this.plainNames);
    const types = finals.empty.withFields(withPoolRules(finals.empty.fields, this.pool));
    const decisions = this.decide(types, finals);
    const empty = types.withColumns(types.columns.map((type, index) => emptyColumn(type, decisions[index])));
    return { empty, groups: regroup(this.replay(finals, empty, decisions), size) };
  }

  /** Counts distinct values, and stops reading once every column has passed its limit. */
  private decide(types: Batch, finals: FinalTypes): PoolDecision[] {
    const { store } = this;
    const decisions = types.fields.map((field, index) => new PoolDecision(field, types.columns[index], store.rows));
    for (const [index, decision] of decisions.entries()) decision.add(types.columns[index]);
    const lease = this.context.lease();
    let open = [...decisions.keys()].filter((index) => decisions[index].isPooled);
    for (const batch of open.length > 0 ? store.stored() : []) {
      for (const index of open) decisions[index].add(finals.column(batch, index));
      open = open.filter((index) => decisions[index].isPooled);
      if (open.length === 0) break;
      const largest = open.reduce((bytes, index) => Math.max(bytes, decisions[index].byteLength), 0);
      lease.require(largest, `the pool of a column that ${advise("pool")} asks for`);
    }
    return decisions;
  }

  private *replay(finals: FinalTypes, empty: Batch, decisions: readonly PoolDecision[]): Iterable<Batch> {
    for (const batch of this.store.stored()) {
      const columns = empty.columns.map((final, index) => {
        const column = decisions[index].store(finals.column(batch, index));
        // The file would otherwise hold values of another type than its schema states.
        if (column.type !== final.type)
          throw new Error(`${empty.names[index]} does not have its final type, ${final.type}`);
        // The levels are the same in every batch; sharing one pool lets later steps check that by identity.
        return final instanceof CategoricalVector && column instanceof CategoricalVector
          ? final.withCodes(column.codes)
          : column;
      });
      yield empty.withColumns(columns, batch.length);
    }
  }
}

function emptyColumn(type: Column, decision: PoolDecision): Column {
  // Conforming also unpools the items of a list, as it will in every batch.
  const stored = decision.store(conform(type, type));
  if (stored instanceof PooledVector) return stored;
  // A categorical without levels has a pool of the null type, which neither format allows in a dictionary.
  const hasNoLevels = stored instanceof CategoricalVector && stored.pool.type === "null";
  return hasNoLevels ? stored.withCodes(stored.codes, StringVector.from([])) : concatColumns([stored]);
}
