import type { Batch } from "../../columns/batch/batch.js";
import { asBuffer } from "../../columns/bytes/byte-buffer.js";
import { advise } from "../../errors/advice.js";
import { checkOptions } from "../../errors/options.js";
import { warnAt } from "../../errors/warning.js";
import { WeirError } from "../../errors/weir-error.js";
import { MAGIC, MESSAGE } from "../../formats/arrow/constants.js";
import { type ArrowField, readSchema } from "../../formats/arrow/read-schema.js";
import { check, decoding, type Origin } from "../../formats/faults.js";
import { checkTypingOptions, TYPING_OPTIONS } from "../../inference/typing-options.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import { Context, DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import { MemoryBudget } from "../../stream/context/memory.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { errorMode } from "../rows/bad-rows.js";
import { BatchMaker } from "../typed/batch-maker.js";
import type { TypedOptions } from "../typed/options.js";
import { inMemory, randomAccess } from "../typed/random-access.js";
import { Retyping } from "../typed/retyping.js";
import { readArray, type Selection } from "./arrays.js";
import { type ArrowColumn, columnsOf } from "./columns.js";
import { fileMessages, isArrowFile, type Message, messagesIn, streamMessages } from "./messages.js";
import { type ArrayData, Dictionary, emptyArray, readRecordBatch } from "./record-batch.js";

/** The batches of an Arrow file or stream: one at least. */
export function arrowBatches(
  reader: ByteReader,
  options: TypedOptions,
  context: Context,
): AsyncIterable<Batch | Block> {
  const { file } = reader;
  const origin: Origin = { format: "Arrow", file };
  const retyping = new Retyping(options, file, context);
  // The format lets a writer leave the marker out, but such a stream cannot be told from one that was cut off.
  const onUnended = () => {
    const reason = "the Arrow stream has no end marker, and may be cut off.";
    if (errorMode(options) !== "error") return warnAt(context, "NO_END_MARKER", reason, { file });
    throw new WeirError("BAD_FILE", `${reason} If it is whole, use ${advise("onError", "skip")}.`, { file });
  };
  async function* batches(): AsyncGenerator<Batch> {
    const messages = isArrowFile(await reader.peek(MAGIC.length))
      ? fileMessages(await randomAccess(reader, context), origin)
      : streamMessages(reader, origin, onUnended);
    const decoder = new ArrowDecoder(origin, DEFAULT_BATCH_SIZE, retyping);
    for await (const message of messages) yield* decoder.push(message);
    yield* decoder.finish();
  }
  return retyping.over(batches());
}

/** The batches of Arrow bytes in memory, at once. Each field has the rule that keeps its column's storage. */
export function decodeArrow(bytes: Uint8Array, options: TypedOptions = {}): Batch[] {
  checkOptions("fromArrow", options, ["pool", ...TYPING_OPTIONS]);
  checkTypingOptions(options);
  const origin: Origin = { format: "Arrow", file: undefined };
  const buffer = asBuffer(bytes);
  const messages = (isArrowFile(buffer) ? fileMessages : messagesIn)(inMemory(buffer), origin);
  const retyping = new Retyping(options, undefined, new Context({ budget: new MemoryBudget(Infinity) }));
  return retyping.all(new ArrowDecoder(origin, 1 << 20, retyping).all(messages));
}

/** Turns messages into batches, and keeps the dictionaries that they share. */
export class ArrowDecoder {
  columns: readonly ArrowColumn[] = [];
  private fields: readonly ArrowField[] = [];
  private maker: BatchMaker | undefined;
  private selections: readonly Selection[] = [];
  private readonly valueFields = new Map<number, ArrowField>();
  private readonly dictionaries = new Map<number, Dictionary>();
  private hasGivenBatch = false;

  constructor(
    private readonly origin: Origin,
    /** The most rows decoded together. It may decide a column's type, so it is not the job's batch size. */
    private readonly step: number,
    private readonly retyping?: Retyping,
  ) {}

  all(messages: Iterable<Message>): Batch[] {
    return [...[...messages].flatMap((message) => [...this.push(message)]), ...this.finish()];
  }

  *push(message: Message): Iterable<Batch> {
    const records = decoding(this.origin, () => this.accept(message));
    if (records === undefined) return;
    for (let start = 0; start < records.length; start += this.step) {
      yield this.batchOf(records.arrays, start, Math.min(this.step, records.length - start));
    }
  }

  /** A table without rows still has its columns, and its levels. */
  *finish(): Iterable<Batch> {
    if (this.hasGivenBatch) return;
    const arrays = decoding(this.origin, () => this.fields.map((field) => emptyArray(field, this.dictionaryOf)));
    yield this.batchOf(arrays, 0, 0);
  }

  private accept({ type, version, header, body }: Message): { length: number; arrays: ArrayData[] } | undefined {
    if (type === MESSAGE.schema) this.start(readSchema(header, version));
    else {
      check(this.maker !== undefined, "it does not start with a schema");
      if (type === MESSAGE.records) return readRecordBatch(header, body, this.fields, this.dictionaryOf);
      const [id, records, isDelta] = [header.int(0, 8), header.table(1), header.bool(2)];
      const field = this.valueFields.get(id);
      check(type === MESSAGE.dictionary && field !== undefined && records !== undefined, "a message has no use");
      const [values] = readRecordBatch(records, body, [field], this.dictionaryOf).arrays;
      this.dictionaries.set(id, isDelta ? this.dictionaryOf(id).withDelta(values) : new Dictionary([values]));
    }
    return undefined;
  }

  private start(fields: readonly ArrowField[]): void {
    const columns = columnsOf(fields);
    const paths = (some: readonly ArrowColumn[]) => JSON.stringify(some.map(({ path }) => path));
    check(this.maker === undefined || paths(columns) === paths(this.columns), "a second stream has other columns");
    const maker = new BatchMaker(columns, this.origin, this.retyping);
    this.fields = fields;
    this.columns = columns;
    this.maker = maker;
    this.selections = columns.map(({ route }, index) => ({ route, ...maker.settings[index] }));
    this.dictionaries.clear();
    this.valueFields.clear();
    for (const field of fields) this.findDictionaries(field);
  }

  private findDictionaries(field: ArrowField): void {
    if (field.dictionary) this.valueFields.set(field.dictionary.id, { ...field, dictionary: undefined });
    for (const child of field.children) this.findDictionaries(child);
  }

  /** A dictionary may be left out for as long as all of its rows are missing. */
  private readonly dictionaryOf = (id: number): Dictionary => {
    const known = this.dictionaries.get(id);
    if (known !== undefined) return known;
    const field = this.valueFields.get(id);
    check(field !== undefined, "a dictionary is absent");
    return new Dictionary([emptyArray(field, this.dictionaryOf)]);
  };

  private batchOf(arrays: readonly ArrayData[], start: number, count: number): Batch {
    const { maker, columns, selections } = this;
    this.hasGivenBatch = true;
    return decoding(this.origin, () => {
      check(maker !== undefined, "it has no schema");
      return maker.make(count, (index) => readArray(arrays[columns[index].index], selections[index], start, count));
    });
  }
}
