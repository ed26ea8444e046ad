import { trimmed, type Validity } from "../arrays/rows.js";
import { asBuffer } from "../bytes/byte-buffer.js";
import { type Grid, GridRows } from "../text/grid.js";
import type { InferenceState, TextFormat } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { TypeParameters } from "../types/data-type.js";
import type { ScalarName } from "../types/index.js";
import { scalarType } from "../types/index.js";
import { ordersBehind } from "../unify/categories.js";
import { CategoricalVector, CodedColumn, type Codes, PooledVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { vectorOf } from "../vectors/vector.js";
import { Batch, type Field } from "./batch.js";
import { compactBatch, knowledgeOf } from "./concat-batches.js";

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
  | { kind: "lists"; items: PackedColumn; starts: Int32Array; ends: Int32Array; valid: Validity }
  | { kind: "pooled" | "categorical"; codes: Codes; pool: PackedColumn; ordered: boolean; orders?: readonly string[][] }
  | {
      kind: "text";
      source: PackedStrings | PackedField;
      format: TextFormat;
      context: InferenceState;
      isExamined: boolean;
    };

type PackedStrings = { kind: "strings"; bytes: Uint8Array; starts: Int32Array; ends: Int32Array; valid: Validity };
type PackedField = { kind: "field"; grid: Grid; rows: Int32Array | null; index: number };

export function pack(batch: Batch): PackedBatch {
  return { fields: batch.fields, columns: compactBatch(batch).columns.map(packColumn), length: batch.length };
}

export function unpack({ fields, columns, length }: PackedBatch): Batch {
  const records = new Map<Grid, GridRows>();
  return new Batch(
    fields,
    columns.map((column) => unpackColumn(column, records)),
    length,
  );
}

function packColumn(column: Column): PackedColumn {
  if (column instanceof TextColumn) {
    const { source, format } = column;
    const { inference, isExamined } = knowledgeOf(column);
    return {
      kind: "text",
      source:
        source instanceof StringVector
          ? packStrings(source)
          : { kind: "field", grid: source.records.grid, rows: source.records.rows, index: source.index },
      format,
      context: inference,
      isExamined,
    };
  }
  if (column instanceof CodedColumn) {
    const kind = column.isPooled ? "pooled" : "categorical";
    return {
      kind,
      codes: column.codes,
      pool: packColumn(column.pool),
      ordered: column.isOrdered,
      orders: ordersBehind.get(column.pool),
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

function packStrings({ bytes, starts, ends, valid }: StringVector): PackedStrings {
  return { kind: "strings", bytes, starts: trimmed(starts), ends: trimmed(ends), valid: valid && trimmed(valid) };
}

function unpackColumn(packed: PackedColumn, shared: Map<Grid, GridRows>): Column {
  switch (packed.kind) {
    case "numbers":
      return new NumberVector(scalarType(packed.type, packed.parameters), packed.values, packed.valid, packed.residual);
    case "strings":
      return unpackStrings(packed);
    case "lists":
      return new ListVector(unpackColumn(packed.items, shared), packed.starts, packed.ends, packed.valid);
    case "pooled":
      return new PooledVector(packed.codes, unpackColumn(packed.pool, shared));
    case "categorical": {
      const pool = unpackColumn(packed.pool, shared);
      if (packed.orders) ordersBehind.set(pool, packed.orders);
      return new CategoricalVector(packed.codes, pool, packed.ordered);
    }
    case "text": {
      const { source, format, context, isExamined } = packed;
      const cells =
        source.kind === "strings" ? unpackStrings(source) : { records: recordsOf(source, shared), index: source.index };
      return new TextColumn(cells, format, context, null, isExamined);
    }
  }
}

function unpackStrings({ bytes, starts, ends, valid }: PackedStrings): StringVector {
  return new StringVector(asBuffer(bytes), starts, ends, valid);
}

/** Columns that shared their records before packing share them again. */
function recordsOf({ grid, rows }: PackedField, shared: Map<Grid, GridRows>): GridRows {
  let records = shared.get(grid);
  if (records?.rows !== rows) {
    records = new GridRows({ ...grid, bytes: asBuffer(grid.bytes) }, rows);
    shared.set(grid, records);
  }
  return records;
}
