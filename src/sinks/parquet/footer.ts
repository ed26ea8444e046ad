import type { writeMetadata } from "hyparquet-writer/src/metadata.js";

/** The writer pins a hyparquet of its own, so its types are taken from it and not from the one that we read with. */
type Footer = Parameters<typeof writeMetadata>[1];

export type SchemaElement = Footer["schema"][number];
export type ParquetType = NonNullable<SchemaElement["type"]>;
export type RowGroup = Footer["row_groups"][number];
export type ColumnMetaData = NonNullable<RowGroup["columns"][number]["meta_data"]>;
