import type { writeMetadata } from "hyparquet-writer/src/metadata.js";
import type { Batch } from "../../columns/batch/batch.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";

/** Where a column's values stand in the schema. */
export interface Leaf {
  readonly path: string[];
  readonly type: ParquetType;
}

/** The schema for a batch in its final types. Every column, list and item is optional. */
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
    const element = vector.dataType.parquet;
    if (element === undefined) throw new Error(`Parquet has no form for ${vector.type}`);
    schema.push({ name, repetition_type: "OPTIONAL", ...element });
    return { path: [...path, name], type: element.type };
  });
  return { schema, leaves };
}

/** The writer pins a hyparquet of its own, so its types are taken from it and not from the one that we read with. */
type Footer = Parameters<typeof writeMetadata>[1];

type SchemaElement = Footer["schema"][number];
type ParquetType = NonNullable<SchemaElement["type"]>;
export type RowGroup = Footer["row_groups"][number];
export type ColumnMetaData = NonNullable<RowGroup["columns"][number]["meta_data"]>;
