import type { Batch } from "../../columns/batch/batch.js";
import type { Categorizing } from "../../columns/dictionary/categorize.js";
import { categorizeColumn, sortedLevels } from "../../columns/dictionary/categorize.js";
import { KeyDictionary } from "../../columns/hash/key-dictionary.js";
import type { Column } from "../../columns/vectors/column.js";
import { quoted } from "../../errors/weir-error.js";
import type { Context } from "../context/context.js";
import type { BatchStore } from "./batch-store.js";

/** Empties a store, with the named columns made categorical. Their levels are the sorted values of all its rows. */
export function* withStoredLevels(
  store: BatchStore,
  names: readonly string[],
  how: Categorizing,
  context: Context,
): Iterable<Batch> {
  const pools = levelsIn(store, names, context);
  for (const batch of store.batches()) yield categorizeBatch(batch, pools, how);
  store.clear();
}

/** A column that is categorical already keeps its levels. */
function levelsIn(store: BatchStore, names: readonly string[], context: Context): Map<string, Column | undefined> {
  const plain = names.filter((name) => store.empty.column(name).type !== "categorical");
  const seen = new Map(plain.map((name) => [name, new KeyDictionary("stored")]));
  const lease = context.lease();
  for (const batch of store.batches()) {
    let bytes = 0;
    for (const [name, dictionary] of seen) {
      dictionary.encode(batch.column(name));
      bytes += dictionary.byteLength;
      lease.require(bytes, `the levels of ${quoted(name)}`);
    }
  }
  return new Map(
    names.map((name) => {
      const values = seen.get(name)?.values();
      return [name, values && sortedLevels(values)];
    }),
  );
}

export function categorizeBatch(
  batch: Batch,
  pools: ReadonlyMap<string, Column | undefined>,
  how: Categorizing,
): Batch {
  return batch.withColumns(
    batch.names.map((name, i) =>
      pools.has(name)
        ? categorizeColumn(batch.columns[i], { ...how, name, levels: pools.get(name) })
        : batch.columns[i],
    ),
  );
}
