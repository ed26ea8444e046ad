import { countMissing } from "../columns/arrays/rows.js";
import { Batch, type Field } from "../columns/batch/batch.js";
import { PoolDecision } from "../columns/dictionary/pool-decision.js";
import { DEFAULT_RULE } from "../columns/dictionary/pool-policy.js";
import { KeyTable } from "../columns/hash/key-table.js";
import { isBlank } from "../columns/text/candidate-parser.js";
import { remainingParsers, VALUES } from "../columns/text/inference-state.js";
import { TextColumn } from "../columns/text/text-column.js";
import { unpooled } from "../columns/unify/unify.js";
import { conform, widen } from "../columns/unify/widen.js";
import type { Column } from "../columns/vectors/column.js";
import { validityOf, vectorFrom } from "../columns/vectors/vector.js";
import { advise } from "../errors/advice.js";
import { checkCalled } from "../errors/options.js";
import { badOption } from "../errors/weir-error.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";

/**
 * Gives a row for each column: `name`, `type`, `nmissing`, `pooled` and `ordered`, as they are over the whole input.
 *
 * @example
 * await pipeline(readCsv("airports.csv"), schema(), writeCsv("-"));
 */
export function schema(): Stage;
export function schema(unwanted?: unknown): Stage {
  checkCalled("schema", unwanted);
  if (Object.keys(unwanted ?? {}).length > 0)
    throw badOption("schema takes no options. To choose columns, put select before it.");
  return new Stage({ verb: "schema", args: [], create: survey });
}

function survey(context: Context): Operator {
  const lease = context.lease();
  const tallies = new Map<string, Tally>();
  let rows = 0;
  return {
    borrows: true,
    push(batch) {
      for (const [index, field] of batch.fields.entries()) {
        const tally = tallies.get(field.name) ?? new Tally(field, batch.columns[index]);
        tallies.set(field.name, tally);
        tally.add(batch.columns[index]);
      }
      rows += batch.length;
      const unlimited = [...tallies.values()].reduce((bytes, tally) => bytes + tally.unlimitedBytes, 0);
      lease.require(unlimited, `the distinct values that ${advise("pool")} counts`);
      return [];
    },
    finish() {
      const all = [...tallies.values()];
      const column = (type: "string" | "int" | "bool", of: (tally: Tally) => unknown) => vectorFrom(all.map(of), type);
      const columns = {
        name: column("string", ({ field }) => field.name),
        type: column("string", ({ type }) => type.type),
        nmissing: column("int", (tally) => rows - tally.present),
        pooled: column("bool", (tally) => tally.isPooled(rows)),
        ordered: column("bool", ({ type }) => type.isOrdered),
      };
      return [Batch.from(columns)];
    },
  };
}

/** What is known of one column, counted so that it holds whichever type the column ends in. */
class Tally {
  /** No rows, in the widest type so far. */
  type: Column;
  private filled = 0;
  /** Cells such as `NA`, which are missing unless the column is text. */
  private markers = 0;
  /** The distinct values, until they no longer matter. */
  private distinct: KeyTable | undefined = new KeyTable(1, "stored");

  constructor(
    readonly field: Field,
    first: Column,
  ) {
    this.type = widen(undefined, first);
  }

  get present(): number {
    return this.type.type === "string" ? this.filled : this.filled - this.markers;
  }

  get unlimitedBytes(): number {
    return this.field.pool?.limit === Infinity ? (this.distinct?.byteLength ?? 0) : 0;
  }

  add(part: Column): void {
    const column = unpooled(part);
    this.type = widen(this.type, column);
    this.filled += column.length - countMissing(column instanceof TextColumn ? column.cells.valid : validityOf(column));
    if (column instanceof TextColumn) this.markers += countMarkers(column);
    const { fraction, limit, anyType } = this.field.pool ?? DEFAULT_RULE;
    if (this.distinct === undefined || (limit === Infinity && fraction === Infinity)) return;
    this.distinct.encode([part]);
    // One more than the limit, as missing is not counted. Spellings of one number count once, where numbers are pooled.
    if (this.distinct.size > limit + 1 && (!anyType || this.distinct.finalSize > limit + 1)) {
      this.distinct.free();
      this.distinct = undefined;
    }
  }

  isPooled(rows: number): boolean {
    if (this.distinct === undefined) return false;
    const decision = new PoolDecision(this.field, this.type, rows);
    if (this.distinct.size > 0) decision.add(conform(this.distinct.keys()[0], this.type));
    return decision.isPooled;
  }
}

function countMarkers(column: TextColumn): number {
  const { cells, inference, format } = column;
  if (column.type !== "string") return countMissing(column.decode().valid) - countMissing(cells.valid);
  if (inference.seen === VALUES && remainingParsers(format.parsers, inference).length === 0) return 0;
  let count = 0;
  for (let row = 0; row < cells.length; row++) {
    if (cells.has(row) && isBlank(cells.bytes, cells.starts[row], cells.ends[row], format.missing === null)) count++;
  }
  return count;
}
