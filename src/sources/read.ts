import { oneOf } from "../errors/options.js";
import { Source } from "../stream/node/source.js";
import { arrowReader, looksLikeArrow } from "./arrow/read-arrow.js";
import type { ByteReader } from "./bytes/byte-reader.js";
import type { Input } from "./bytes/input.js";
import type { CsvOptions } from "./csv/options.js";
import { csvBlocks } from "./csv/read-csv.js";
import { settingsOf } from "./csv/settings.js";
import { type FormatReader, readInputs } from "./inputs/inputs.js";
import type { JsonOptions } from "./json/options.js";
import { jsonReader, looksLikeJson } from "./json/read-json.js";
import { looksLikeParquet, parquetReader } from "./parquet/read-parquet.js";

/** The options of all formats. Each input takes those that apply to its own. */
interface ReadOptions extends CsvOptions, JsonOptions {
  /** The format of every input. Without it, each input's extension decides, and then its content. */
  readonly from?: string;
}

interface InputFormat {
  readonly extensions: readonly string[];
  /** Whether an input that starts with these bytes, after decompression, is of this format. */
  recognises?(head: Buffer): boolean;
  reader(options: ReadOptions): FormatReader;
}

/** Input that no entry recognises is read as CSV. */
const FORMATS: Readonly<Record<string, InputFormat>> = {
  csv: {
    extensions: ["csv"],
    reader: (options) => (reader, context, isAlone) => csvBlocks(reader, options, context, isAlone),
  },
  tsv: {
    extensions: ["tsv", "tab"],
    reader: (options) => FORMATS.csv.reader({ ...options, delim: options.delim ?? "\t" }),
  },
  json: {
    extensions: ["json", "geojson"],
    recognises: looksLikeJson,
    reader: (options) => jsonReader("json", options),
  },
  jsonl: { extensions: ["jsonl", "ndjson", "jsonlines"], reader: (options) => jsonReader("jsonl", options) },
  arrow: { extensions: ["arrow", "arrows", "feather", "ipc"], recognises: looksLikeArrow, reader: arrowReader },
  parquet: { extensions: ["parquet", "pq"], recognises: looksLikeParquet, reader: parquetReader },
};

export const INPUT_FORMATS = Object.keys(FORMATS);

/** Reads inputs of any format, or of several, as one table. */
export function read(input: Input | readonly Input[], options: ReadOptions = {}): Source {
  const named = options.from === undefined ? undefined : FORMATS[oneOf("from", options.from, INPUT_FORMATS)];
  settingsOf(options);
  return new Source({
    verb: "read",
    args: [input, options],
    read: (context) =>
      readInputs(input, options, context, async function* (reader, own, isAlone) {
        const format =
          named ?? byExtension(reader.file) ?? (options.path === undefined ? await byContent(reader) : FORMATS.json);
        yield* format.reader(options)(reader, own, isAlone);
      }),
  });
}

function byExtension(file = ""): InputFormat | undefined {
  const extension = /\.(\w+)(?:\.gz|\.zst)?$/.exec(file.toLowerCase())?.[1] ?? "";
  return Object.values(FORMATS).find(({ extensions }) => extensions.includes(extension));
}

/** Recognition looks at this many bytes, however they arrive. */
const HEAD_SIZE = 4096;

async function byContent(reader: ByteReader): Promise<InputFormat> {
  const head = await reader.peek(HEAD_SIZE, (bytes) => bytes.length >= 8 || bytes.includes("\n"));
  return Object.values(FORMATS).find((format) => format.recognises?.(head)) ?? FORMATS.csv;
}
