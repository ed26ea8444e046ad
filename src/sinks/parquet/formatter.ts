import type { KeyValue } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import type { Batch } from "../../columns/batch/batch.js";
import type { PoolOption } from "../../columns/dictionary/pool-policy.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { dictionaryBytes, schemaBytes } from "../../formats/arrow/write-messages.js";
import { LEVELS_KEY, MAGIC, SCHEMA_KEY } from "../../formats/parquet/constants.js";
import type { Context } from "../../stream/context/context.js";
import type { Operator } from "../../stream/operator.js";
import { type Finalized, SchemaFinalizer } from "../typed/schema-finalizer.js";
import { type Compression, encodeChunk } from "./chunk.js";
import type { RowGroup } from "./schema.js";
import { schemaOf } from "./schema.js";

interface Settings {
  readonly compression: Compression;
  readonly rowGroupSize: number;
  readonly pool: PoolOption | undefined;
}

/** Holds its input until the types are final, and then yields it as the bytes of a Parquet file. */
export function parquetFormatter(
  { compression, rowGroupSize, pool }: Settings,
  context: Context,
): Operator<Uint8Array> {
  const finalizer = new SchemaFinalizer(context, pool);
  return {
    push(batch) {
      finalizer.add(batch);
      return [];
    },
    finish: () => parquetBytes(finalizer.finish({ rows: rowGroupSize, bytes: GROUP_BYTES }), compression),
  };
}

const GROUP_BYTES = 1 << 25;

function* parquetBytes({ empty, groups }: Finalized, compression: Compression): Iterable<Uint8Array> {
  const { schema, leaves } = schemaOf(empty);
  const rowGroups: RowGroup[] = [];
  let position = MAGIC.length;
  yield Buffer.from(MAGIC);
  for (const group of groups) {
    const rowGroup: RowGroup = { columns: [], total_byte_size: 0n, num_rows: BigInt(group.length) };
    for (const [index, column] of group.columns.entries()) {
      const { bytes, metadata } = encodeChunk(column, leaves[index], position, compression);
      rowGroup.columns.push({ file_offset: BigInt(position), meta_data: metadata });
      rowGroup.total_byte_size += metadata.total_uncompressed_size;
      position += bytes.length;
      yield bytes;
    }
    rowGroups.push(rowGroup);
  }
  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 2,
    schema,
    num_rows: rowGroups.reduce((rows, group) => rows + group.num_rows, 0n),
    row_groups: rowGroups,
    key_value_metadata: arrowMetadata(empty),
    created_by: "weir",
    metadata_length: 0,
  });
  footer.appendBytes(Buffer.from(MAGIC));
  yield footer.getBytes();
}

/** The Arrow schema tells other readers of dictionaries and zones, and carries weir's own metadata. */
function arrowMetadata(empty: Batch): KeyValue[] {
  const schema = schemaBytes(empty.withColumns(empty.columns.map(withUnorderedItems)));
  const entries = [{ key: SCHEMA_KEY, value: schema.toString("base64") }];
  // Levels are data, and must be kept even if no row group holds them. A pool can be made again from the rows.
  const categoricals = empty.pick(empty.names.filter((name) => hasLevels(empty.column(name))));
  if (categoricals.names.length === 0) return entries;
  const levels = Buffer.concat([schemaBytes(categoricals), ...dictionaryBytes(categoricals)]);
  return [...entries, { key: LEVELS_KEY, value: levels.toString("base64") }];
}

function hasLevels(column: Column): boolean {
  return column instanceof ListVector ? hasLevels(column.items) : column.type === "categorical";
}

/** Polars fails on a list whose items are said to be ordered. The flag is kept beside the levels. */
function withUnorderedItems(column: Column): Column {
  if (!(column instanceof ListVector)) return column;
  const { items, starts, ends } = column;
  const unordered =
    items instanceof CategoricalVector ? new CategoricalVector(items.codes, items.pool) : withUnorderedItems(items);
  return new ListVector(unordered, starts, ends);
}
