// Threads share the heap, so a batch that lies there goes to another thread as views, with no copy.

import { type Arena, arenaOf, blockArenaOf, type View } from "../../kernels/arena.js";
import { heap, isInHeap } from "../../kernels/heap.js";
import type { TextFormat } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import type { Batch } from "./batch.js";
import { compactBatch, isScanned } from "./concat-batches.js";
import { type PackedBatch, packAsItIs, unpack } from "./pack.js";

/**
 * Packs as views the columns whose memory `mayStay`, and copies the others, to `carrier` if there is one. The sender
 * must retain the result's arenas: see `arenasIn`.
 */
export function packInPlace(batch: Batch, mayStay: (view: View) => boolean, carrier?: Arena): PackedBatch {
  const stays = (column: Column) => {
    const [bulk, ...others] = arraysOf(column);
    if (bulk === undefined) return false;
    if (carrier) return mayStay(bulk) || isWorthCarrying(column, bulk);
    return mayStay(bulk) && others.every((view) => view === null || !isInHeap(view) || mayStay(view));
  };
  const moving = batch.names.filter((_, index) => !stays(batch.columns[index]));
  const copied = compactBatch(batch.pick(moving));
  const columns = batch.columns.map((column, index) =>
    copied.has(batch.names[index]) ? copied.column(batch.names[index]) : column,
  );
  const packed = packAsItIs(batch.withColumns(columns), tableIdOf);
  if (carrier === undefined) return packed;
  const copies = new Map<unknown, unknown>();
  const carry = (view: View) => (mayStay(view) ? view : carrier.copy(view));
  const isPlain = (index: number) => arraysOf(columns[index]).length > 0;
  return {
    ...packed,
    columns: packed.columns.map((column, index) => (isPlain(index) ? withArrays(column, carry, copies) : column)),
  };
}

/** Copying a column's whole backing buffer is cheaper than gathering its rows, unless they are a small part of it. */
function isWorthCarrying(column: Column, bulk: View): boolean {
  return bulk.byteLength <= Math.min(column.length * (isScanned(column) ? 2048 : 64), 4 << 20);
}

/** A packed column with each of its arrays mapped. The memo `copies` keeps shared arrays shared. */
function withArrays<Data>(data: Data, map: (view: View) => View, copies: Map<unknown, unknown>): Data {
  if (typeof data !== "object" || data === null) return data;
  const copy = (): unknown => {
    if (ArrayBuffer.isView(data)) return map(data as unknown as View);

    return Object.fromEntries(
      Object.entries(data).map(([key, item]) => [key, KEPT.includes(key) ? item : withArrays(item, map, copies)]),
    );
  };
  if (!copies.has(data)) copies.set(data, copy());
  return copies.get(data) as Data;
}

/** The parts of a packed column that hold no rows, or that a copy of the column would go on using. */
const KEPT = ["format", "context", "parameters", "quotedFields", "residual"];

/** The block arena that a batch lies in, if any. */
export function arenaOfBatch({ columns }: Batch): Arena | undefined {
  for (const column of columns) {
    const arena = blockArenaOf(arraysOf(column).map((view) => view ?? null));
    if (arena) return arena;
  }
  return undefined;
}

/** The arrays of a column that can stay in place, the one that holds its data first. */
function arraysOf(column: Column): readonly [View?, ...(View | null)[]] {
  if (isScanned(column)) {
    const { grid, rows } = column.source.records;
    return [grid.bytes, grid.bounds, rows];
  }
  const plain = column instanceof TextColumn ? column.source : column;
  if (plain instanceof StringVector) return [plain.bytes, plain.starts, plain.ends, plain.valid];
  return plain instanceof NumberVector ? [plain.values, plain.valid] : [];
}

const tableIds = new WeakMap<Column, number>();
let tableCount = 0;

/**
 * Rows that were taken from a grid have the type of its whole column. Finding that type takes a pass over the grid,
 * which is left to a receiver that needs it. This id lets the receiver cache the result.
 */
function tableIdOf({ parent }: TextColumn): number | undefined {
  if (parent === null || parent.isKnown || !isScanned(parent)) return undefined;
  if (parent.source.records.rows !== null) return undefined;
  // The owner in the low byte keeps the ids of different threads apart.
  if (!tableIds.has(parent)) tableIds.set(parent, ++tableCount * 256 + heap().owner);
  return tableIds.get(parent);
}

/** The arenas of this thread in which the arrays of some plain data lie. */
export function arenasIn(data: unknown): Arena[] {
  const arenas = new Set<Arena>();
  const seen = new Set<object>();
  const visit = (value: unknown) => {
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    seen.add(value);
    const arena = ArrayBuffer.isView(value) ? arenaOf(value) : Object.values(value).forEach(visit);
    if (arena) arenas.add(arena);
  };
  visit(data);
  return [...arenas];
}

/** Unpacks batches, and remembers the types that were found for the grids which they were taken from. */
export class Receiver {
  /** The whole columns behind the latest batch. Their memory may be gone by the next. */
  private readonly latest = new Map<number, TextColumn>();
  /** For each table whose type was found, a column of no rows with that type. The most recently used come last. */
  private readonly known = new Map<number, TextColumn>();

  /** The latest format for each name. Every message brings a copy, and caches are keyed by a format's identity. */
  private readonly formats = new Map<string, { format: TextFormat; text: string }>();

  /** One array of each column is copied to `arena`, so that what is computed from the batch goes there too. */
  unpack(packed: PackedBatch, arena: Arena): Batch {
    this.remember(packed.columns.length * 64);
    return unpack(packed, {
      home: (array) => arena.copy(array),
      format: (format) => this.sameFormat(format),
      table: (id, make) => {
        const column = this.latest.get(id) ?? this.known.get(id) ?? make();
        this.latest.set(id, column);
        return column;
      },
    });
  }

  private sameFormat(format: TextFormat): TextFormat {
    const known = this.formats.get(format.name);
    if (known?.format === format) return format;
    const text = JSON.stringify(format);
    if (known?.text === text) return known.format;
    this.formats.set(format.name, { format, text });
    return format;
  }

  private remember(most: number): void {
    const { known, latest } = this;
    for (const [id, column] of latest) {
      known.delete(id);
      if (column.isKnown) known.set(id, new TextColumn(NO_TEXT, column.format, column.inference, null, true));
    }
    latest.clear();
    for (const id of known.keys()) if (known.size > most) known.delete(id);
  }
}

const NO_TEXT = StringVector.from([]);
