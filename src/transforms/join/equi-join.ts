import { rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { SchemaWidener } from "../../columns/batch/schema-widener.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import type { Context } from "../../stream/context/context.js";
import type { Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { type Partitioner, partitions } from "../../stream/spill/partitions.js";
import { type JoinRules, keepsUnmatched } from "./join-options.js";
import { JoinedRows } from "./joined-rows.js";
import { requireUnique } from "./key-checks.js";
import { comparisonsOf, type KeyPair, keysOf, likelyRightKeys, resolveKeys, withKeyColumns } from "./key-pairs.js";
import { Matcher, sideKeys } from "./matcher.js";
import { joinPartitioner, PartitionedJoin } from "./partitioned-join.js";
import { markRows, matchedRows } from "./right-index.js";
import { RightSide } from "./right-side.js";

/** A join on equal keys. The left side streams past a right side in memory, or else both are partitioned on disk. */
export class EquiJoin implements Operator {
  readonly side: RightSide;
  readonly borrows = true;
  private pairs: readonly KeyPair[] = [];
  private strategy: Required<Pick<Operator, "push" | "finish">> | undefined;

  constructor(
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {
    this.side = new RightSide(context, likelyRightKeys(rules.on));
  }

  get rowWise(): boolean {
    return this.side.table !== undefined && !keepsUnmatched(this.rules, "right") && !this.rules.unique.left;
  }

  push(batch: Batch): Iterable<Batch> {
    const { side, rules, context } = this;
    if (this.strategy === undefined) {
      const pairs = resolveKeys(rules.on, batch, side.empty);
      this.pairs = pairs;
      side.table &&= withKeyColumns(side.table, pairs, "right");
      this.strategy = side.table
        ? new StreamingJoin(side.table, side, pairs, rules, context)
        : new PartitionedJoin(side, pairs, rules, context);
    }
    return this.strategy.push(withKeyColumns(batch, this.pairs, "left"));
  }

  finish(): Iterable<Batch> {
    return this.strategy?.finish() ?? [];
  }

  partitioner(types: Batch): Partitioner {
    const { side, rules, context } = this;
    return joinPartitioner(types, side, resolveKeys(rules.on, types, side.empty), rules, context);
  }
}

class StreamingJoin {
  private readonly matcher: Matcher;
  private readonly result: JoinedRows;
  /** For a join that keeps unmatched right rows: 1 for each that has a match, and the types to give them. */
  private readonly unmatchedRight: { isMatched: Uint8Array; types: SchemaWidener } | undefined;
  /** The left keys, if they must be unique. */
  private readonly leftKeys: BatchStore | undefined;

  constructor(
    private readonly right: Batch,
    side: RightSide,
    private readonly pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {
    this.matcher = new Matcher(right, side, pairs, rules, context);
    this.result = new JoinedRows(rules, pairs);
    if (keepsUnmatched(rules, "right"))
      this.unmatchedRight = { isMatched: new Uint8Array(right.length), types: new SchemaWidener() };
    if (rules.unique.left) this.leftKeys = new BatchStore(context);
  }

  *push(left: Batch): Iterable<Batch> {
    const { rules, unmatchedRight } = this;
    const { index, ids } = this.matcher.match(left);
    if (this.leftKeys) {
      // Duplicates within a batch are reported at once, and the others at the end.
      this.requireUniqueKeys([left], left);
      this.leftKeys.add(left.pick([...new Set(this.pairs.map((pair) => pair.left))]));
    }
    if (rules.kind === "semi" || rules.kind === "anti") {
      yield this.result.filtered(left.take(matchedRows(ids, rules.kind === "semi")));
      return;
    }
    unmatchedRight?.types.add(left);
    for (const pairs of index.pairs(ids, keepsUnmatched(rules, "left"), this.context.batchSize)) {
      if (unmatchedRight) markRows(unmatchedRight.isMatched, pairs.right);
      yield this.result.matched(pairs.left ? left.take(pairs.left) : left, this.right, pairs.right);
    }
  }

  *finish(): Iterable<Batch> {
    const { leftKeys, unmatchedRight, right, context, pairs } = this;
    if (leftKeys) {
      const types = leftKeys.empty;
      const keys = (batch: Batch) => keysOf(batch, pairs, "left", comparisonsOf(pairs, types, right));
      for (const part of leftKeys.hasSpilled ? partitions(leftKeys, keys, context) : [leftKeys]) {
        this.requireUniqueKeys(part.batches(), types);
      }
    }
    if (unmatchedRight === undefined) return;
    const rows = rowsWhere(right.length, (row) => unmatchedRight.isMatched[row] === 0);
    for (let start = 0; start < rows.length; start += context.batchSize) {
      yield this.result.rightOnly(unmatchedRight.types.empty, right, rows.subarray(start, start + context.batchSize));
    }
  }

  private requireUniqueKeys(batches: Iterable<Batch>, types: Batch): void {
    const comparisons = comparisonsOf(this.pairs, types, this.right);
    const known = new KeyTable(this.pairs.length, "value");
    for (const batch of batches) requireUnique(sideKeys(batch, this.pairs, "left", comparisons), this.rules, known);
  }
}
