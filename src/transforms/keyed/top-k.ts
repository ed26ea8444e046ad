import type { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing, compactBatch, concatBatches } from "../../columns/batch/concat-batches.js";
import { inArenas } from "../../columns/batch/in-arenas.js";
import type { Order, Ordering } from "../../columns/batch/ordering.js";
import { type Selector, selectNames } from "../../columns/batch/selector.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { textBehind } from "../../columns/text/text-column.js";
import { totalLength } from "../../columns/unify/concat.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Reliance } from "../../inference/commit.js";
import { owned } from "../../kernels/arena.js";
import { call, callForRows, inOut } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { Mergeable, Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { byKey, keyColumns, positionsOf } from "../../stream/spill/by-key.js";
import { BY_POSITION, POSITION, withPositions } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import { choiceWatcher } from "../chooser.js";
import { checkSortable, orderWatcher } from "../sort.js";
import { RunningShortlist } from "./running-shortlist.js";
import { isTracked, topKCandidates } from "./top-k-candidates.js";

export interface TopKSpec {
  /** How many rows of each group to keep. */
  readonly n: number;
  readonly by: Selector;
  /** The order as the user gave it, if there is one. */
  readonly order?: Order;
  /** The order in which rows rank, from the first batch. It may name `POSITION`, by which ties go. */
  orderIn(batch: Batch): Ordering;
  /** Whether the winners come in input order, or group by group as they rank. */
  readonly gives: "input order" | "rank order";
}

/**
 * Keeps the `n` leading rows of each group. Rows that can no longer win are dropped whenever the held rows have grown fourfold,
 * so time is linear and memory follows the result; past the budget, those still in the running go to disk.
 */
export class TopK implements Operator {
  readonly borrows = true;
  private readonly lease: Lease;
  private readonly store: BatchStore;
  private rules: { keys: readonly string[]; ordering: Ordering } | undefined;
  private shortlist: RunningShortlist | undefined;
  private held: Batch[] = [];
  private heldBytes = 0;
  private keptBytes = 0;
  private position = 0;
  private readonly watchers: readonly ((batch: Batch) => void)[];

  readonly partial: Mergeable = {
    seek: (position) => {
      this.position = position;
    },
    drain: () => this.drain(),
    condense: () => this.setAside(),
    absorb: (state) => this.hold(state, true),
  };

  constructor(
    private readonly spec: TopKSpec,
    private readonly context: Context,
  ) {
    this.watchers = [
      choiceWatcher(spec.by, (batch) => selectNames(spec.by, batch), context),
      orderWatcher(spec.order ?? [], context),
    ];
    this.lease = context.lease();
    this.store = new BatchStore(context);
  }

  push(batch: Batch): Batch[] {
    for (const watch of this.watchers) watch(batch);
    const positioned = withPositions(batch, this.position);
    const { keys, ordering } = this.rulesFor(positioned);
    for (const { name } of ordering.keys)
      if (batch.has(name) && isTracked(batch.column(name))) this.context.commit(name, batch.column(name), "ranked");
    this.shortlist ??= new RunningShortlist(keys, ordering, this.spec.n);
    const survivors = this.shortlisted(this.shortlist, positioned, "fresh");
    this.hold(survivors, survivors !== positioned);
    this.position += batch.length;
    return [];
  }

  finish(): Iterable<Batch> {
    if (this.rules === undefined) return [];
    const { keys, ordering } = this.rules;
    // The winners are found by a sort, which costs about as much as pruning does.
    this.setAside(false);
    this.commitValues(this.store.empty, ordering, "type");
    return byKey(this.store, keys, (part) => this.winners(part, keys, ordering), this.context);
  }

  private rulesFor(batch: Batch): NonNullable<TopK["rules"]> {
    if (this.rules === undefined) {
      const columns = batch.omit([POSITION]);
      const ordering = this.spec.orderIn(columns);
      this.rules = {
        keys: selectNames(this.spec.by, columns),
        ordering: { ...ordering, keys: [...ordering.keys, ...BY_POSITION.keys] },
      };
    }
    return this.rules;
  }

  private hold(batch: Batch, isShortlisted = false): void {
    this.rulesFor(batch);
    // A batch is only borrowed. One that is large beside what is held, and may shrink much, is pruned at once, which copies only what stays.
    const isPrunedNow = !isShortlisted && this.keptBytes * 4 + SMALL_BATCH < batch.length * 8;
    const kept = isPrunedNow ? batch : compactBatch(batch);
    this.heldBytes += kept.byteLength;
    this.held.push(kept);
    const listed = this.shortlist?.byteLength ?? 0;
    if (!isPrunedNow && this.heldBytes < this.keptBytes * 4 + SLACK && this.lease.hold(this.heldBytes * 2 + listed))
      return;
    this.prune();
    // With no room to grow, every batch would be followed by a pruning of all that is held.
    if (!this.lease.hold(this.keptBytes * 6 + listed)) this.setAside();
  }

  /** The shortlist has mostly grown stricter since it passed the held rows, and asking it again takes no sort. */
  private prune(): void {
    const { shortlist, held } = this;
    if (held.length === 0) return;
    if (shortlist && held.length > 1 && totalLength(held) >= held.length * LONG_BATCH) {
      this.held = Array.from(inArenas(held), (batch) => compactBatch(this.shortlisted(shortlist, batch, "again")));
      this.heldBytes = this.keptBytes = this.held.reduce((bytes, batch) => bytes + batch.byteLength, 0);
      if (totalLength(this.held) <= shortlist.leastRows * 1.5) return;
    }
    this.pruneBySorting();
  }

  private shortlisted(shortlist: RunningShortlist, batch: Batch, rows: "fresh" | "again"): Batch {
    const survivors = shortlist.survivors(batch, rows);
    if (survivors.length < batch.length) this.commitValues(survivors, this.rulesFor(batch).ordering, "ranked");
    return survivors;
  }

  private pruneBySorting(): void {
    if (this.rules === undefined) return;
    const { keys, ordering } = this.rules;
    const names = [...new Set([...keys, ...ordering.keys.map(({ name }) => name)])];
    const ranked = concatBatches(this.held.map((batch) => batch.pick(names.filter((name) => batch.has(name)))));
    const [rows] = Array.from(inArenas([ranked]), (all) => owned(topKCandidates(all, keys, ordering, this.spec.n)));
    const kept = compactBatch(concatBatches(takenFromEach(this.held, rows)));
    if (kept.length < ranked.length) this.commitValues(kept, ordering, "ranked");
    this.held = [kept];
    this.heldBytes = this.keptBytes = kept.byteLength;
  }

  /** A column that still has its text is committed already, or has the candidates under all its possible types kept. */
  private commitValues(batch: Batch, { keys }: Ordering, reliance: Reliance): void {
    for (const { name } of keys) {
      const column = columnOrMissing(batch, name);
      if (!textBehind(column)) this.context.commit(name, column, reliance);
    }
  }

  private setAside(isPruned = true): void {
    if (isPruned && this.heldBytes > this.keptBytes) this.prune();
    this.shortlist?.free();
    this.shortlist = undefined;
    this.heldBytes = this.keptBytes = 0;
    this.lease.hold(0);
    for (const batch of this.held.splice(0)) this.store.add(batch);
  }

  private *drain(): Iterable<Batch> {
    this.setAside();
    yield* this.store.batches();
    this.store.clear();
  }

  /** Sorts by group and rank, so that even a group that does not fit in memory is one run to take the start of. */
  private *winners(part: BatchStore, keys: readonly string[], ordering: Ordering): Iterable<Batch> {
    const context = this.context.child();
    const ranked = new Sorter({ ...ordering, keys: [{ name: GROUP }, ...ordering.keys] }, context);
    for (const batch of withGroups(part, keys)) ranked.add(checkSortable(batch, ordering));
    const winners = startsOfRuns(ranked.finish(), this.spec.n);
    if (this.spec.gives === "rank order") {
      for (const batch of winners) yield batch.with(POSITION, batch.column(GROUP)).omit([GROUP]);
    } else {
      const restored = new Sorter(BY_POSITION, context);
      for (const batch of winners) restored.add(batch.omit([GROUP]));
      yield* restored.finish();
    }
    context.close();
  }
}

/** `rows` rise, and count through all the batches. */
function takenFromEach(batches: readonly Batch[], rows: Int32Array): Batch[] {
  let [first, next] = [0, 0];
  return batches.map((batch) => {
    const start = next;
    for (; next < rows.length && rows[next] < first + batch.length; next++) rows[next] -= first;
    first += batch.length;
    return next - start === batch.length ? batch : batch.take(rows.subarray(start, next));
  });
}

/** For batches of fewer rows, going through them one by one costs more than joining and sorting them does. */
const LONG_BATCH = 2048;
/** Bytes that may arrive between prunings, however little is kept. */
const SLACK = 1 << 22;
/** Copying a batch of this many bytes costs less than a pruning does. */
const SMALL_BATCH = 1 << 16;

const GROUP = "\ud800group";

/** The rows with a `GROUP` column, which holds the least position in their group. */
function* withGroups(part: BatchStore, keys: readonly string[]): Iterable<Batch> {
  const table = new KeyTable(keys.length, "value");
  const firsts = new Region(Float64Array, Infinity);
  const known: Int32Array[] = [];
  for (const batch of part.batches()) {
    const ids = table.encode(keyColumns(batch, keys), batch.length);
    call("keepLowest", inOut(firsts.reserve(table.size)), ids, positionsOf(batch), ids.length);
    if (!part.hasSpilled) known.push(ids);
  }
  const groups = new NumberVector("int", firsts.copy(table.size));
  firsts.free();
  for (const batch of part.batches()) {
    yield batch.with(GROUP, groups.take(known.shift() ?? table.find(keyColumns(batch, keys), batch.length)));
  }
  table.free();
}

function* startsOfRuns(batches: Iterable<Batch>, n: number): Iterable<Batch> {
  const run = Float64Array.of(Number.NaN, 0);
  for (const batch of batches) {
    yield batch.take(callForRows("startsOfRuns", batch.length, positionsOf(batch, GROUP), batch.length, n, inOut(run)));
  }
}
