import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import { selectNames } from "../columns/batch/selector.js";
import { mix } from "../columns/hash/hash-rows.js";
import { NumberVector } from "../columns/vectors/number-vector.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { checkCall } from "../verbs/check-call.js";
import { choiceWatcher } from "./chooser.js";
import { TopK } from "./keyed/top-k.js";
import type { RowCountOptions } from "./row-count.js";

export interface SampleOptions extends RowCountOptions {
  /** The same seed and input give the same rows. Without one, each call draws anew. */
  readonly seed?: number;
}

/**
 * Keeps a uniform random sample of the rows, or of each group, without replacement and in input order.
 *
 * @example
 * sample({ n: 1000, seed: 7 });
 */
export function sample(options: SampleOptions | number = {}): Stage {
  const { n, by = [], seed = Math.floor(Math.random() * 2 ** 53) } = checkCall("sample", options);
  return new Stage({
    verb: "sample",
    args: [{ n, by, seed }],
    needs: (later) => union(later, namedIn(by)),
    create: (context) => reservoir({ n, by }, seed, context),
  });
}

const RANDOM_KEY = "\ud800random";

/** Gives each row a random key, and keeps the rows with the lowest. */
function reservoir({ n, by }: Required<RowCountOptions>, seed: number, context: Context): Operator {
  let topK: TopK | undefined;
  let seen = 0;
  const watch = choiceWatcher(by, (batch) => selectNames(by, batch), context);
  return {
    borrows: true,
    push(batch: Batch) {
      watch(batch);
      const orderIn = () => ({ keys: [{ name: RANDOM_KEY }] });
      topK ??= new TopK({ n, by: selectNames(by, batch), orderIn, gives: "input order" }, context);
      const drawn = randomKeys(seed, seen, batch.length);
      seen += batch.length;
      return topK.push(batch.with(RANDOM_KEY, drawn));
    },
    *finish() {
      for (const batch of topK?.finish() ?? []) yield batch.omit([RANDOM_KEY]);
    },
  };
}

/** A key is a 52-bit hash of the seed and the row's number, so batching cannot change it. */
function randomKeys(seed: number, first: number, count: number): NumberVector {
  const key = mix(mix(0x243f6a88, seed), seed / 2 ** 32);
  const values = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    const high = mix(mix(mix(key, first + row), (first + row) / 2 ** 32), key);
    values[row] = (high >>> 0) * 2 ** 20 + (mix(high, first + row) >>> 12);
  }
  return new NumberVector("int", values);
}
