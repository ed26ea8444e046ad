import { rowsById } from "../../columns/arrays/rows.js";
import { Batch, type Field } from "../../columns/batch/batch.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { Tuples } from "../../columns/hash/tuples.js";
import { textBehind } from "../../columns/text/text-column.js";
import { withSubstitute } from "../../columns/unify/substitute.js";
import type { Column } from "../../columns/vectors/column.js";
import { textOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { keyColumns } from "../../stream/spill/by-key.js";
import { POSITION } from "../../stream/spill/positions.js";

/** Which columns of the long table play which part. */
export interface Roles {
  readonly ids: readonly string[];
  readonly keys: readonly string[];
  readonly values: readonly string[];
}

/** The columns of the wide table. */
export interface Heading {
  readonly roles: Roles;
  /** The fields that follow the ids: for each value column, one for each key. */
  readonly fields: readonly Field[];
  /** How many keys there are. */
  readonly width: number;
  /** The index of each row's key among them. */
  placesIn(batch: Batch): Int32Array;
}

/** A batch of the result has no more cells than this, however wide it is. */
const MOST_CELLS = 1 << 20;

/** Pivots a partition, which holds all rows of its ids, into wide rows that carry their first `POSITION`. */
export function* pivot(part: BatchStore, heading: Heading, fill: unknown, batchSize: number): Iterable<Batch> {
  const { roles, width } = heading;
  const { rowIds, places, count } = locate(part, heading);
  const long = part.whole();
  const { offsets, rows } = rowsById(rowIds, count);
  const ids = long.pick([POSITION, ...roles.ids]);
  const fields = [...ids.fields, ...heading.fields];
  const values = roles.values.map((name) => new Cells(long.column(name), name, fill));
  const step = Math.max(1, Math.min(batchSize, Math.floor(MOST_CELLS / Math.max(1, heading.fields.length))));
  for (let start = 0; start === 0 || start < count; start += step) {
    const height = Math.min(step, count - start);
    // For each cell, in column-major order, the long row that it comes from.
    const sources = new Int32Array(width * height).fill(-1);
    for (let at = offsets[start]; at < offsets[start + height]; at++) {
      sources[places[rows[at]] * height + rowIds[rows[at]] - start] = rows[at];
    }
    const firsts = ids.take(offsets.subarray(start, start + height).map((at) => rows[at]));
    const columns = values.flatMap((cells) =>
      Array.from({ length: width }, (_, key) => cells.take(sources.subarray(key * height, (key + 1) * height))),
    );
    yield new Batch(fields, [...firsts.columns, ...columns], height);
  }
}

/** Finds each row's cell. This streams, so that an id with more rows than there are keys fails before it is loaded. */
function locate(part: BatchStore, heading: Heading): { rowIds: Int32Array; places: Int32Array; count: number } {
  const table = new KeyTable(heading.roles.ids.length, "value");
  const cells = new Tuples();
  const [rowIds, places] = [new Int32Array(part.rows), new Int32Array(part.rows)];
  let seen = 0;
  for (const batch of part.batches()) {
    const cell = [table.encode(keyColumns(batch, heading.roles.ids), batch.length), heading.placesIn(batch)];
    rowIds.set(cell[0], seen);
    places.set(cell[1], seen);
    const ids = cells.encode(cell, [table.size, heading.width], batch.length);
    for (let row = 0; row < batch.length; row++) if (ids[row] !== seen++) throw repeatedCell(batch, row, heading.roles);
  }
  const count = table.size;
  table.free();
  cells.free();
  return { rowIds, places, count };
}

function repeatedCell(batch: Batch, row: number, { ids, keys }: Roles): WeirError {
  const show = (name: string) => {
    const value = batch.column(name).get(row);
    return `${quoted(name)} is ${value === null ? "missing" : quoted(textOf(value))}`;
  };
  const text = textBehind(batch.column(keys[0]));
  const reason = `cannot unstack: more than one row where ${[...ids.slice(0, 6), ...keys].map(show).join(" and ")}. Combine them with ${advise("agg")}, such as ${advise("agg", "sum")}.`;
  return new WeirError("DUPLICATE_KEY", reason, { file: text?.format.file, column: keys[0] });
}

/** One value column, and what goes in a cell that no row fills. */
class Cells {
  private filled: Column | undefined;

  constructor(
    private readonly column: Column,
    private readonly name: string,
    private readonly fill: unknown,
  ) {}

  take(sources: Int32Array): Column {
    const { column, fill } = this;
    if (fill === undefined || fill === null || !sources.includes(-1)) return column.take(sources);
    this.filled ??= withSubstitute(column, fill, this.name);
    return this.filled.take(sources.map((row) => (row < 0 ? column.length : row)));
  }
}
