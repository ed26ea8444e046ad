import type { Batch } from "../columns/batch/batch.js";
import { batchFromRows } from "../columns/batch/from-rows.js";
import { type PoolOption, withPoolRule, withPoolRules } from "../columns/dictionary/pool-policy.js";
import { checkOptions, wholeNumber } from "../errors/options.js";
import { badOption } from "../errors/weir-error.js";
import { Source } from "../stream/node/source.js";

export interface FromRowsOptions {
  readonly pool?: PoolOption;
  /** The most rows in a batch. */
  readonly batchSize?: number;
}

/**
 * Reads any iterable of objects. Their keys are united, and a key that a row lacks is missing.
 *
 * @example
 * await pipeline(fromRows([{ city: "Oslo", temp: 4 }]), writeCsv("cities.csv"));
 */
export function fromRows(rows: Iterable<object> | AsyncIterable<object>, options: FromRowsOptions = {}): Source {
  checkOptions("fromRows", options, ["pool", "batchSize"]);
  if (typeof rows !== "object" || rows === null || !(Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
    throw badOption("fromRows takes an array or another iterable of objects.");
  }
  const size = wholeNumber("batchSize", options.batchSize ?? 4096, 1);
  return new Source({
    verb: "fromRows",
    args: [rows, options],
    async *read() {
      let known: readonly string[] = [];
      for await (const group of Symbol.asyncIterator in rows ? asTheyCome(rows, size) : inGroups(rows, size)) {
        const batch: Batch = batchFromRows(group, known);
        known = batch.names;
        yield batch.withFields(batch.fields.map((field, index) => withPoolRule(field, index, options.pool)));
      }
      // The option may name a key that comes late, so only now is a name known to be wrong.
      if (known.length > 0)
        withPoolRules(
          known.map((name) => ({ name })),
          options.pool,
        );
    },
  });
}

function* inGroups(rows: Iterable<object>, size: number): Generator<object[]> {
  let group: object[] = [];
  for (const row of rows) {
    if (group.push(row) < size) continue;
    yield group;
    group = [];
  }
  yield group;
}

/** Like `inGroups`, but rows do not wait long for a slow producer to fill their group. */
async function* asTheyCome(rows: AsyncIterable<object>, size: number): AsyncGenerator<object[]> {
  const iterator = rows[Symbol.asyncIterator]();
  let group: object[] = [];
  let timer: NodeJS.Timeout | undefined;
  let overdue: Promise<undefined> | undefined;
  try {
    for (let next = iterator.next(); ; ) {
      const result = await (overdue ? Promise.race([next, overdue]) : next);
      if (result?.done) break;
      if (result) group.push(result.value);
      overdue ??= new Promise((resolve) => {
        timer = setTimeout(resolve, 200, undefined);
      });
      if (result === undefined || group.length === size) {
        clearTimeout(timer);
        overdue = undefined;
        yield group;
        group = [];
      }
      if (result) next = iterator.next();
    }
    yield group;
  } finally {
    clearTimeout(timer);
    iterator.return?.().catch(() => {});
  }
}
