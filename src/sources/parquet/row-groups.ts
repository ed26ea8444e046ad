import { type ColumnChunk, type FileMetaData, parquetMetadata } from "hyparquet";
import type { Batch } from "../../columns/batch/batch.js";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import { cutOff } from "../../formats/damage.js";
import { check, checkValueCount, decoding, type Origin } from "../../formats/faults.js";
import { MAGIC } from "../../formats/parquet/constants.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import type { Context } from "../../stream/context/context.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { BatchMaker } from "../typed/batch-maker.js";
import type { TypedOptions } from "../typed/options.js";
import { type RandomAccess, randomAccess } from "../typed/random-access.js";
import { Retyping } from "../typed/retyping.js";
import { readChunk } from "./chunk.js";
import { readHints } from "./hints.js";
import type { Chunk } from "./pages.js";
import { columnsOf, type ParquetColumn } from "./schema.js";

/** A batch for each row group of a Parquet file, and one at least. */
export function parquetBatches(
  reader: ByteReader,
  options: TypedOptions,
  context: Context,
): AsyncIterable<Batch | Block> {
  const retyping = new Retyping(options, reader.file, context);
  return retyping.over(rowGroups(reader, retyping, context));
}

async function* rowGroups(reader: ByteReader, retyping: Retyping, context: Context): AsyncGenerator<Batch> {
  const origin: Origin = { format: "Parquet", file: reader.file };
  checkMagic((await reader.peek(4)).toString("latin1"), reader.file);
  const file = await randomAccess(reader, context);
  const { schema, row_groups, key_value_metadata = [] } = decoding(origin, () => readFooter(file, reader.file));
  const columns = decoding(origin, () => columnsOf(schema, readHints(key_value_metadata, origin)));
  const maker = new BatchMaker(columns, origin, retyping);
  const batchOf = (rows: number, chunks: readonly Chunk[]) =>
    maker.make(rows, (index) => readChunk(columns[index], chunks[index], rows, maker.settings[index]));

  const groups = row_groups.filter((group) => group.num_rows !== 0n);
  for (const group of groups) {
    const rows = Number(group.num_rows);
    // The bytes are read now, as the file may be closed by the time that a stage asks for a column.
    const chunks = decoding(origin, () => {
      checkValueCount(rows);
      return columns.map((column) => loadChunk(file, group.columns[column.leaf], column, rows));
    });
    yield batchOf(rows, chunks);
  }
  if (groups.length === 0)
    yield batchOf(
      0,
      columns.map(() => NO_CHUNK),
    );
}

/** The footer's length and the magic. */
const TAIL = 8;
const NO_CHUNK: Chunk = { bytes: Buffer.alloc(0), codec: "UNCOMPRESSED", count: 0 };

function checkMagic(start: string, file: string | undefined): void {
  if (start === "PARE")
    throw new WeirError("UNSUPPORTED", "this Parquet file is encrypted. Decrypt it first.", { file });
  if (!MAGIC.startsWith(start)) {
    throw new WeirError("BAD_FILE", `this is not Parquet data. Name its format with ${advise("from")}.`, { file });
  }
}

function readFooter(file: RandomAccess, name: string | undefined): FileMetaData {
  const tail = file.size >= MAGIC.length + TAIL ? file.read(file.size - TAIL, TAIL) : undefined;
  if (tail?.toString("latin1", 4) !== MAGIC) throw cutOff("Parquet", name);
  const size = tail.readUInt32LE() + TAIL;
  const footer = parquetMetadata(file.read(file.size - size, size), { geoparquet: false });
  const counts = footer.row_groups.map((group) => group.num_rows);
  const addsUp = counts.every((rows) => rows >= 0n) && counts.reduce((a, b) => a + b, 0n) === footer.num_rows;
  check(addsUp, "its row groups do not add up to its rows");
  return footer;
}

function loadChunk(file: RandomAccess, chunk: ColumnChunk | undefined, column: ParquetColumn, rows: number): Chunk {
  const meta = chunk?.meta_data;
  check(meta !== undefined && meta.type === column.physical, "a row group does not match the schema");
  if (chunk?.file_path) {
    throw new WeirError("UNSUPPORTED", "this file only describes other Parquet files. Read those instead.");
  }
  const count = Number(meta.num_values);
  check(
    count === rows || column.lists.length > 0 || column.refusal !== undefined,
    "a column has too few or too many rows",
  );
  // Writers put 0 for a page that is not there.
  const starts = [meta.dictionary_page_offset, meta.data_page_offset].map(Number).filter((offset) => offset > 0);
  return { bytes: file.read(Math.min(...starts), Number(meta.total_compressed_size)), codec: meta.codec, count };
}
