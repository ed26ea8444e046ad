import type { Batch } from "../../columns/batch/batch.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import type { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import type { ParquetType, SchemaElement } from "./footer.js";

/** Where a column's values stand in the schema. */
export interface Leaf {
  readonly path: string[];
  readonly type: ParquetType;
}

/** The schema for the empty batch of a settled stream. Every column, list and item is optional. */
export function schemaOf({ names, columns }: Batch): { schema: SchemaElement[]; leaves: Leaf[] } {
  const schema: SchemaElement[] = [{ name: "schema", num_children: names.length }];
  const leaves = columns.map((column, index): Leaf => {
    const path: string[] = [];
    let name = names[index];
    let vector = vectorOf(column);
    for (; vector instanceof ListVector; vector = vectorOf(vector.items)) {
      schema.push(
        { name, repetition_type: "OPTIONAL", num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } },
        { name: "list", repetition_type: "REPEATED", num_children: 1 },
      );
      path.push(name, "list");
      name = "element";
    }
    const element = typeOf(vector);
    schema.push({ name, repetition_type: "OPTIONAL", ...element });
    return { path: [...path, name], type: element.type };
  });
  return { schema, leaves };
}

function typeOf(vector: NumberVector | StringVector): Omit<SchemaElement, "name"> & { type: ParquetType } {
  if (vector instanceof StringVector)
    return { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
  switch (vector.type) {
    case "null":
      return { type: "INT32", logical_type: { type: "NULL" } };
    case "bool":
      return { type: "BOOLEAN" };
    case "int":
      return { type: "INT64" };
    case "float":
      return { type: "DOUBLE" };
    case "date":
      return { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    case "time":
      return { type: "INT64", logical_type: { type: "TIME", unit: "MICROS", isAdjustedToUTC: false } };
    case "timestamp": {
      const isAdjustedToUTC = vector.zone !== null;
      // The old annotation always means an instant.
      const converted_type = isAdjustedToUTC ? "TIMESTAMP_MICROS" : undefined;
      return { type: "INT64", converted_type, logical_type: { type: "TIMESTAMP", unit: "MICROS", isAdjustedToUTC } };
    }
  }
}
