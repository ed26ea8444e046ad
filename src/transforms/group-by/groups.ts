import { bothValid, rowRange } from "../../columns/arrays/rows.js";
import { Batch, type Field } from "../../columns/batch/batch.js";
import { copiedTo, windowsInArenas } from "../../columns/batch/in-arenas.js";
import type { KeyMode } from "../../columns/hash/key-dictionary.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { sortedRows } from "../../columns/sort/sorted-rows.js";
import { textBehind } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { numbersIn } from "../../expressions/aggregates/accumulator.js";
import { Measure } from "../../expressions/aggregates/measure.js";
import { Edge } from "../../expressions/aggregates/picks.js";
import type { Call, Expression } from "../../expressions/core/expression.js";
import type { AggregateFunction } from "../../expressions/core/function-kinds.js";
import { Scope } from "../../expressions/core/scope.js";
import { Arena } from "../../kernels/arena.js";
import { call, inOut } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Context } from "../../stream/context/context.js";
import { POSITION } from "../../stream/spill/positions.js";

/** What is grouped by, and what is accumulated. */
export interface Grouped {
  readonly keys: readonly Expression[];
  readonly aggregates: readonly Call<AggregateFunction>[];
  readonly dropMissingKeys?: boolean;
}

/** Finished groups, in order of first appearance. */
export interface Totals {
  readonly keys: readonly Column[];
  readonly aggregates: readonly Column[];
  /** Where each group's first row stood. */
  readonly positions: Column;
}

/**
 * Groups in memory: a key table, each group's first position, and the state of each aggregate. As a batch, that state
 * has the keys, then `POSITION`, then the columns of each aggregate in turn.
 */
export class Groups {
  private readonly table: KeyTable;
  private readonly measures: Measure[];
  private readonly firsts = new Region(Float64Array, Infinity);
  /** Whether groups are numbered in the order of their first rows. */
  private isInOrder = true;
  private latest = -1;
  /** How many columns of state each aggregate has. */
  private widths: number[] | undefined;
  /** A table that goes by value has one spelling of `2` and `2.0`, but each group shows that of its own first row. */
  private readonly spellings = new Map<number, Edge>();

  constructor(
    private readonly grouped: Grouped,
    private readonly mode: KeyMode = "stored",
  ) {
    this.table = new KeyTable(grouped.keys.length, mode);
    this.measures = grouped.aggregates.map((call) => new Measure(call));
  }

  add(batch: Batch, position: number): void {
    const scope = Scope.of(batch);
    const before = this.table.size;
    const groups = this.table.encode(
      this.grouped.keys.map((key) => scope.evaluate(key)),
      batch.length,
    );
    const { size } = this.table;
    const isLate = position < this.latest;
    this.isInOrder &&= !isLate;
    if (isLate || size > before)
      call("noteFirsts", inOut(this.firsts.reserve(size)), groups, groups.length, position, isLate ? -1 : before, size);
    this.latest = Math.max(this.latest, position + batch.length);
    for (const measure of this.measures) measure.add({ groups, size, position }, scope);
  }

  absorb({ columns, length }: Batch): void {
    let at = this.grouped.keys.length;
    const groups = this.table.encode(columns.slice(0, at), length);
    const { size } = this.table;
    const firsts = this.firsts.reserve(size);
    if (this.mode === "value") this.keepSpellings(groups, columns.slice(0, at), columns[at]);
    const positions = numbersIn(columns[at++]).values;
    this.isInOrder &&= Boolean(call("followInOrder", groups, positions, length, firsts, this.latest));
    call("keepLowest", inOut(firsts), groups, positions, length);
    this.latest = Math.max(this.latest, call("greatestMagnitude", positions, length));
    this.widths ??= this.grouped.aggregates.map((call) => new Measure(call).state(0).length);
    for (const [index, width] of this.widths.entries()) {
      this.measures[index].merge(groups, size, columns.slice(at, at + width));
      at += width;
    }
  }

  state(): Batch {
    const { size } = this.table;
    const columns = [
      ...this.table.keys(),
      this.positions(size),
      ...this.measures.flatMap((measure) => measure.state(size)),
    ];
    const fields = columns.map((_, i): Field => ({ name: i === this.grouped.keys.length ? POSITION : String(i) }));
    return new Batch(fields, columns, size);
  }

  /**
   * The groups, `most` at a time, so that the keys of many are never all spelled out at once. Before the first, it adds
   * the operands whose missing values made a result missing to `missingOperands`. Of several, each is borrowed until the next.
   */
  *finish(missingOperands: Set<string>, most = Infinity): Iterable<Totals> {
    if (this.mode === "stored" && this.table.finalSize < this.size)
      return yield* this.mergedByValue().finish(missingOperands, most);
    const size = this.grouped.keys.length === 0 ? 1 : this.table.size;
    const positions = this.positions(size);
    const spelled = new Map([...this.spellings].map(([index, first]) => [index, first.finish(size)]));
    const keysOf = (groups?: Int32Array, values?: Column[]) =>
      this.table.keys(groups, values).map((key, index) => {
        const own = spelled.get(index);
        return own ? taken(own, groups) : key;
      });
    const shown = this.shownRows(keysOf, positions);
    const aggregates = this.measures.map((measure) => {
      const result = taken(measure.finish(size), shown);
      for (const name of measure.missingOperands(shown, result)) missingOperands.add(name);
      return result;
    });
    const count = shown?.length ?? size;
    if (count <= most) return yield { keys: keysOf(shown), aggregates, positions: taken(positions, shown) };
    // Values that many groups share, or take out of order, are worth copying to where kernels take them, and the threads that format can see them.
    const home = new Arena();
    const values = this.table
      .values()
      .map((column) => (shown || column.length * 4 <= count ? copiedTo(home, column) : column));
    try {
      for (const [start, groups] of windowsInArenas(shown ?? count, most)) {
        const ownRows = (column: Column) => column.window(start, start + groups.length);
        yield {
          keys:
            shown === undefined && values.length === 1 && spelled.size === 0
              ? values.map(ownRows)
              : keysOf(groups, values),
          aggregates: aggregates.map(ownRows),
          positions: shown ? positions.take(groups) : ownRows(positions),
        };
      }
    } finally {
      home.release();
    }
  }

  get size(): number {
    return this.table.size;
  }

  get byteLength(): number {
    return this.measures.reduce(
      (bytes, measure) => bytes + measure.byteLength,
      this.table.byteLength + this.firsts.byteLength,
    );
  }

  /** Gives the memory back at once. What was taken from the groups stays valid. */
  free(): void {
    this.table.free();
    this.firsts.free();
    for (const part of [...this.measures, ...this.spellings.values()]) part.free();
  }

  /** For groups too large for memory: lets the aggregates that keep values move them to disk. */
  spill(context: Context): void {
    for (const measure of this.measures) measure.spill(context);
  }

  /** The groups to give, in order, or `undefined` for all of them as they stand. */
  private shownRows(keysOf: () => Column[], positions: Column): Int32Array | undefined {
    const ordered = this.isInOrder ? undefined : sortedRows([{ column: positions }], positions.length);
    const valid = this.grouped.dropMissingKeys ? keysOf().map(validityOf).reduce(bothValid, null) : null;
    return valid ? (ordered ?? rowRange(0, valid.length)).filter((group) => valid[group] === 1) : ordered;
  }

  /** Keys such as `1.0` and `1` have turned out equal. */
  private mergedByValue(): Groups {
    const byValue = new Groups(this.grouped, "value");
    byValue.absorb(this.state());
    return byValue;
  }

  private keepSpellings(groups: Int32Array, keys: readonly Column[], positions: Column): void {
    for (const [index, key] of keys.entries()) {
      if (key.type === "string" || textBehind(key) === undefined) continue;
      const first = this.spellings.get(index) ?? new Edge(1);
      this.spellings.set(index, first);
      first.merge(groups, this.table.size, [key, positions]);
    }
  }

  private positions(size: number): Column {
    return new NumberVector("int", this.table.size === 0 ? new Float64Array(size) : this.firsts.copy(size));
  }
}

function taken(column: Column, rows: Int32Array | undefined): Column {
  return rows ? column.take(rows) : column;
}
