import type { Batch, Field } from "../../columns/batch/batch.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { type Vector, vectorOf } from "../../columns/vectors/vector.js";
import { type ArrowTypeName, TYPE_IDS } from "../../formats/arrow/constants.js";
import { type FieldNote, NOTE_KEY, NOTE_VERSION } from "../../formats/arrow/field-note.js";
import type { Table } from "../../formats/arrow/flatbuffer-builder.js";
import { TIME_UNITS } from "../../formats/stored-type.js";

/** The `Schema` table for the empty batch of a settled stream, and the pool of each dictionary, by its id. */
export function schemaOf({ fields, columns }: Batch): { schema: Table; pools: Column[] } {
  const pools: Column[] = [];
  const fieldOf = ({ name, path }: Field, column: Column): Table => {
    const values = vectorOf(column);
    const [typeName, type] = typeOf(values);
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
const DOUBLE = 2;
const DAYS = 0;
const MICROSECONDS = TIME_UNITS.indexOf("us");

function typeOf(vector: Vector): [ArrowTypeName, Table] {
  if (vector instanceof StringVector) return ["utf8", []];
  if (vector instanceof ListVector) return ["list", []];
  const { type, zone } = vector;
  const parameters = {
    null: [],
    bool: [],
    int: [64, true],
    float: [DOUBLE],
    date: [DAYS],
    time: [MICROSECONDS, 64],
    timestamp: [MICROSECONDS, zone ?? undefined],
  };
  return [type, parameters[type]];
}
