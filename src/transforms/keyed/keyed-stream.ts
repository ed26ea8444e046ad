import { rowsWhere } from "../../columns/arrays/rows.js";
import { Batch, sameNames } from "../../columns/batch/batch.js";
import { CertainKeys } from "../../columns/hash/certain-keys.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { commitIfInDoubt } from "../../expressions/core/late-types.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { byKey, keyColumns, positionsOf } from "../../stream/spill/by-key.js";
import { POSITION, withPositions } from "../../stream/spill/positions.js";

/** Something that a verb remembers about each key, and by which it answers each row as it comes. */
export interface KeyedScan {
  /** The result for a batch whose rows have these key ids, all below `size`. Rows keep their order. */
  apply(batch: Batch, ids: Int32Array, size: number): Batch;
  /** Rows that would bring a new scan to this state. `keys` has one row for each id. */
  history(keys: Batch): Iterable<Batch>;
  readonly byteLength: number;
}

/**
 * Streams a scan for as long as that is possible. It is not once the keys outgrow the budget, or once two of them, such
 * as `1` and `1.0`, are equal only if their column stays numeric. The state then becomes stored rows, the rest of the
 * input is stored behind them, and the scan starts over on those when the input has ended.
 */
export class KeyedStream implements Operator {
  readonly borrows = true;
  private readonly lease: Lease;
  private live: { scan: KeyedScan; table: CertainKeys } | undefined;
  private store: BatchStore | undefined;
  private keys: readonly string[] = [];
  private position = 0;

  constructor(
    private readonly keysIn: (batch: Batch) => readonly string[],
    private readonly newScan: () => KeyedScan,
    private readonly context: Context,
  ) {
    this.lease = context.lease();
  }

  push(batch: Batch): Batch[] {
    const keys = this.keysIn(batch);
    const result = this.store ? undefined : this.answer(batch, keys);
    this.keys = keys;
    if (result) return [result];
    this.store?.add(withPositions(batch, this.position));
    this.position += batch.length;
    return [];
  }

  finish(): Iterable<Batch> {
    return this.store ? byKey(this.store, this.keys, (part) => this.replay(part), this.context) : [];
  }

  private answer(batch: Batch, keys: readonly string[]): Batch | undefined {
    if (this.live === undefined) {
      this.live = { scan: this.newScan(), table: new CertainKeys(keys.length) };
      this.keys = keys;
    }
    for (const name of keys) if (batch.has(name)) commitIfInDoubt(name, batch.column(name), this.context);
    const { scan, table } = this.live;
    const { asTyped } = table;
    const known = asTyped.size;
    const fits = keys.length === 0 || this.lease.hold(scan.byteLength + table.byteLength);
    const ids = fits && sameNames(keys, this.keys) && table.encode(keyColumns(batch, keys), batch.length);
    if (ids) return scan.apply(batch, ids, asTyped.size);
    const fields = this.keys.map((name) => ({ name }));
    this.defer(batch, scan.history(new Batch(fields, asTyped.keys(), asTyped.size).slice(0, known)));
    return undefined;
  }

  private defer(next: Batch, history: Iterable<Batch>): void {
    this.live = undefined;
    this.lease.hold(0);
    this.store = new BatchStore(this.context);
    this.store.add(withPositions(next.slice(0, 0), 0));
    for (const rows of history) {
      this.store.add(rows.with(POSITION, new NumberVector("int", new Float64Array(rows.length).fill(HISTORY))));
    }
  }

  private *replay(part: BatchStore): Iterable<Batch> {
    const table = new KeyTable(this.keys.length, "value");
    const scan = this.newScan();
    for (const batch of part.batches()) {
      const result = scan.apply(batch, table.encode(keyColumns(batch, this.keys), batch.length), table.size);
      const positions = positionsOf(result);
      yield result.take(rowsWhere(result.length, (row) => positions[row] !== HISTORY));
    }
    table.free();
  }
}

/** The position of rows that were answered already. */
const HISTORY = -1;
