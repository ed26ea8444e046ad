import type { Batch, Field } from "../../columns/batch/batch.js";
import type { DataType } from "../../columns/types/data-type.js";
import { TIME_UNITS } from "../../columns/types/stored-type.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { type ArrowTypeName, TYPE_IDS } from "./constants.js";
import { type FieldNote, NOTE_KEY, NOTE_VERSION } from "./field-note.js";
import type { Table } from "./flatbuffer-builder.js";

/** The `Schema` table for a batch in its final types, and the pool of each dictionary, by its id. */
export function schemaOf({ fields, columns }: Batch): { schema: Table; pools: Column[] } {
  const pools: Column[] = [];
  const fieldOf = ({ name, path }: Field, column: Column): Table => {
    const values = vectorOf(column);
    const [typeName, type] = typeTable(values.dataType);
    const isCoded = column instanceof CodedColumn;
    const index: Table = isCoded ? [indexWidth(column.pool) * 8, true] : [];
    const dictionary = isCoded
      ? { table: [pools.push(column.pool) - 1, { table: index }, column.isOrdered] }
      : undefined;
    const children = values instanceof ListVector ? [fieldOf({ name: "item" }, values.items)] : [];
    const storage = column.isPooled ? "pooled" : isCoded ? "categorical" : "plain";
    const note: FieldNote = { version: NOTE_VERSION, storage, path };
    const metadata = [[NOTE_KEY, JSON.stringify(note)]];
    return [
      name,
      true,
      TYPE_IDS.indexOf(typeName),
      { table: type },
      dictionary,
      { tables: children },
      { tables: metadata },
    ];
  };
  return { schema: [LITTLE_ENDIAN, { tables: fields.map((field, i) => fieldOf(field, columns[i])) }], pools };
}

/** The bytes in an index into a pool. Indexes are signed, as Arrow advises, since not every reader takes others. */
export function indexWidth({ length }: Column): 1 | 2 | 4 {
  return length <= 2 ** 7 ? 1 : length <= 2 ** 15 ? 2 : 4;
}

const LITTLE_ENDIAN = 0;

/** The name of an Arrow type, and the table of its parameters. */
function typeTable({ name, arrow }: DataType): [ArrowTypeName, Table] {
  switch (arrow?.kind) {
    case "null":
    case "bool":
    case "utf8":
    case "list":
      return [arrow.kind, []];
    case "int":
      return [arrow.kind, [arrow.width * 8, arrow.signed]];
    case "float":
      return [arrow.kind, [Math.log2(arrow.width / 2)]];
    case "date":
      return [arrow.kind, [Math.log2(arrow.width / 4)]];
    case "time":
      return [arrow.kind, [TIME_UNITS.indexOf(arrow.unit), arrow.width * 8]];
    case "timestamp":
      return [arrow.kind, [TIME_UNITS.indexOf(arrow.unit), arrow.zone]];
    case "duration":
      return [arrow.kind, [TIME_UNITS.indexOf(arrow.unit)]];
    default:
      throw new Error(`Arrow has no form for ${name}`);
  }
}
