import type { View } from "../../kernels/arena.js";
import { trimmed, type Validity } from "../arrays/rows.js";
import { asBuffer } from "../bytes/byte-buffer.js";
import { type Grid, GridRows } from "../text/grid.js";
import type { InferenceState, TextFormat } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { TypeParameters } from "../types/data-type.js";
import type { ScalarName } from "../types/index.js";
import { scalarType } from "../types/index.js";
import { sourceOrders } from "../unify/categories.js";
import { CategoricalVector, CodedColumn, type Codes, PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { UnreadColumn } from "../vectors/unread-column.js";
import { vectorOf } from "../vectors/vector.js";
import { Batch, type Field } from "./batch.js";
import { compactBatch, knownInference } from "./concat-batches.js";

/** A batch as plain objects and typed arrays, which can be posted to a thread or serialised to disk. */
export interface PackedBatch {
  readonly fields: readonly Field[];
  readonly columns: readonly PackedColumn[];
  readonly length: number;
}

type PackedColumn =
  | {
      kind: "numbers";
      type: ScalarName;
      values: Float64Array;
      valid: Validity;
      residual: Int16Array | null;
      parameters: TypeParameters;
    }
  | PackedStrings
  | { kind: "unread"; length: number }
  | { kind: "lists"; items: PackedColumn; starts: Int32Array; ends: Int32Array; valid: Validity }
  | { kind: "pooled" | "categorical"; codes: Codes; pool: PackedColumn; ordered: boolean; orders?: readonly string[][] }
  | {
      kind: "text";
      source: PackedStrings | PackedField;
      format: TextFormat;
      context: InferenceState;
      isExamined: boolean;
      /**
       * Set if the rows were taken from a whole grid whose type is not known yet: the id of that column of the grid.
       */
      table?: number;
    };

type PackedStrings = { kind: "strings"; bytes: Uint8Array; starts: Int32Array; ends: Int32Array; valid: Validity };
type PackedField = { kind: "field"; grid: Grid; rows: Int32Array | null; index: number };

export function pack(batch: Batch): PackedBatch {
  return packAsItIs(compactBatch(batch), () => undefined);
}

/**
 * Packs views of the batch's own memory. `tableOf` may give the id of the column that some rows have their type from.
 */
export function packAsItIs(
  { fields, columns, length }: Batch,
  tableOf: (column: TextColumn) => number | undefined,
): PackedBatch {
  return {
    fields,
    columns: columns.map((column) => packColumn(column, column instanceof TextColumn ? tableOf(column) : undefined)),
    length,
  };
}

/** Hooks for unpacking a batch that was packed in place. */
interface UnpackHooks {
  /** Places one array of each column. Results computed from the column go in the same arena as that array. */
  home<Items extends View>(array: Items): Items;
  table(id: number, make: () => TextColumn): TextColumn;
  /** An equal format that is in use already, if there is one. */
  format(format: TextFormat): TextFormat;
}

const AS_IT_IS: UnpackHooks = { home: (array) => array, table: (_, make) => make(), format: (format) => format };

export function unpack({ fields, columns, length }: PackedBatch, how = AS_IT_IS): Batch {
  const records: SharedRecords = new Map();
  return new Batch(
    fields,
    columns.map((column) => unpackColumn(column, records, how)),
    length,
  );
}

function packColumn(column: Column, table?: number): PackedColumn {
  if (column instanceof UnreadColumn) return { kind: "unread", length: column.length };
  if (column instanceof TextColumn) {
    const { source, format } = column;
    const { inference, isExamined } =
      table === undefined ? knownInference(column) : { inference: column.context, isExamined: false };
    return {
      kind: "text",
      source:
        source instanceof StringVector
          ? packStrings(source)
          : {
              kind: "field",
              grid: source.records.grid,
              rows: source.records.rows && trimmedOnce(source.records.rows),
              index: source.index,
            },
      format,
      context: inference,
      isExamined,
      table,
    };
  }
  if (column instanceof CodedColumn) {
    const kind = column.isPooled ? "pooled" : "categorical";
    return {
      kind,
      codes: column.codes,
      pool: packColumn(column.pool),
      ordered: column.isOrdered,
      orders: sourceOrders.get(column.pool),
    };
  }
  const vector = vectorOf(column);
  if (vector instanceof StringVector) return packStrings(vector);
  if (vector instanceof ListVector) {
    return {
      kind: "lists",
      items: packColumn(vector.items),
      starts: vector.starts,
      ends: vector.ends,
      valid: vector.valid,
    };
  }
  const { type, values, valid, residual } = vector;
  return {
    kind: "numbers",
    type,
    values: trimmed(values),
    valid: valid && trimmed(valid),
    residual: residual && trimmed(residual),
    parameters: vector.dataType.parameters,
  };
}

const trimmedRows = new WeakMap<Int32Array, Int32Array>();

/** Memoized, so that columns which share a selection still share it after packing. */
function trimmedOnce(rows: Int32Array): Int32Array {
  const result = trimmedRows.get(rows) ?? trimmed(rows);
  if (result !== rows) trimmedRows.set(rows, result);
  return result;
}

function packStrings({ bytes, starts, ends, valid }: StringVector): PackedStrings {
  return { kind: "strings", bytes, starts: trimmed(starts), ends: trimmed(ends), valid: valid && trimmed(valid) };
}

function unpackColumn(packed: PackedColumn, shared: SharedRecords, how: UnpackHooks): Column {
  switch (packed.kind) {
    case "unread":
      return new UnreadColumn(packed.length);
    case "numbers":
      return new NumberVector(
        scalarType(packed.type, packed.parameters),
        how.home(packed.values),
        packed.valid,
        packed.residual,
      );
    case "strings":
      return unpackStrings(packed, how);
    case "lists":
      return new ListVector(unpackColumn(packed.items, shared, AS_IT_IS), packed.starts, packed.ends, packed.valid);
    case "pooled":
      return new PooledVector(packed.codes, unpackColumn(packed.pool, shared, AS_IT_IS));
    case "categorical": {
      const pool = unpackColumn(packed.pool, shared, AS_IT_IS);
      if (packed.orders) sourceOrders.set(pool, packed.orders);
      return new CategoricalVector(packed.codes, pool, packed.ordered);
    }
    case "text": {
      const { source, context, isExamined, table } = packed;
      const format = how.format(packed.format);
      if (source.kind === "strings")
        return new TextColumn(unpackStrings(source, how), format, context, null, isExamined);
      const { index } = source;
      const records = recordsOf(source, shared, how);
      const whole = () => new TextColumn({ records: new GridRows(records.grid), index }, format, context);
      return new TextColumn(
        { records, index },
        format,
        context,
        table === undefined ? null : how.table(table, whole),
        isExamined,
      );
    }
  }
}

function unpackStrings({ bytes, starts, ends, valid }: PackedStrings, how: UnpackHooks): StringVector {
  return new StringVector(asBuffer(bytes), how.home(starts), ends, valid);
}

/** The records of each packed grid, with the packed rows that they were made for. */
type SharedRecords = Map<Grid, { rows: Int32Array | null; records: GridRows }>;

/** Columns that shared their records before packing share them again. */
function recordsOf({ grid, rows }: PackedField, shared: SharedRecords, how: UnpackHooks): GridRows {
  const known = shared.get(grid);
  if (known?.rows === rows) return known.records;
  const near = how.home(rows ?? new Int32Array(1));
  const records = new GridRows({ ...grid, bytes: asBuffer(grid.bytes) }, rows && near, near);
  shared.set(grid, { rows, records });
  return records;
}
