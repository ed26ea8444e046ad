import { setImmediate } from "node:timers/promises";
import { type Batch, isSchemaless } from "../../columns/batch/batch.js";
import { labelsOf } from "../../columns/batch/labels.js";
import { type Selector, selectNames } from "../../columns/batch/selector.js";
import { bucketsOf } from "../../columns/hash/hash-rows.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { advise } from "../../errors/advice.js";
import { badOption, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { Driver } from "../../stream/driver.js";
import { Sink } from "../../stream/node/sink.js";
import type { Operator, Results } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { keyColumns, positionsOf } from "../../stream/spill/by-key.js";
import { BY_POSITION, POSITION } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import { checkCall } from "../../verbs/check-call.js";
import { formatOfTarget, type WriteOptions, write } from "../write.js";
import { PathTemplate } from "./path-template.js";
import { StagedFolder } from "./staged-folder.js";

export type SplitOptions = WriteOptions & {
  /** The key. By default, the columns that the path names; with `n`, all columns. */
  readonly by?: Selector;
  /** Writes this many files, numbered from 1, and chooses a row's by the hash of its key. */
  readonly n?: number;
};

/**
 * Writes a file for each key, or `n` files by hash. In the path, `{name}` stands for a column's value, and `{}` for the
 * whole key or the file's number; its extension picks the format. No file appears until all have been written.
 *
 * @example
 * await pipeline(readCsv("weather.csv"), split("by-city/{city}.parquet"));
 */
export function split(path: string, options: SplitOptions = {}): Sink {
  const { by, n, ...writing } = options;
  const template = new PathTemplate(path);
  checkCall<"split", Pick<SplitOptions, "by" | "n">>("split", { by, n });
  if (n !== undefined && template.names.length > 0) {
    throw badOption(`with ${advise("n")} a file holds many keys. Use {} for its number, as in "parts/{}.csv".`);
  }
  if (n === undefined && by === undefined && template.names.length === 0) {
    throw badOption(`split needs ${advise("by")}, ${advise("n")}, or a column in its path, as in "out/{city}.csv".`);
  }
  if ("append" in writing && writing.append) {
    throw badOption(`split replaces its files, and cannot ${advise("append")}. Write to another folder.`);
  }
  const sinkFor = (file: string) => write(file, { ...writing, to: writing.to ?? formatOfTarget(path) ?? "csv" });
  // A wrong option is refused now, and not once all the input has been read.
  sinkFor(path);
  return new Sink({
    format: {
      verb: "split",
      args: [path, options],
      create: (context) => new Splitter(template, { by, n }, sinkFor, context),
    },
    open: () => ({ write() {}, commit() {} }),
  });
}

/** Sorts the rows by file, so that one file is open at a time however many there are, and any format will do. */
class Splitter implements Operator<Uint8Array> {
  private readonly store: BatchStore;

  constructor(
    private readonly template: PathTemplate,
    private readonly options: Pick<SplitOptions, "by" | "n">,
    private readonly sinkFor: (file: string) => Sink,
    private readonly context: Context,
  ) {
    this.store = new BatchStore(context);
  }

  push(batch: Batch): Uint8Array[] {
    if (this.store.rows === 0) this.keysIn(batch);
    this.store.add(batch);
    return [];
  }

  async complete(): Promise<Uint8Array[]> {
    const sorter = new Sorter(BY_POSITION, this.context);
    const keys = this.keysIn(this.store.empty);
    const { count, labelsAt } = await this.assignFiles(keys, sorter);
    const folder = new StagedFolder(this.template.folder, this.context);
    const files = new RowsByFile(sorter.finish(), this.store.empty);
    for (let file = 0; file < count; file++) {
      const draft = folder.draft(this.template.isCompressed);
      await this.writeFile(draft, files.rowsOf(file));
      folder.keep(draft, (attempt) => this.template.fill(keys, labelsAt(file), attempt));
    }
    folder.publish();
    return [];
  }

  private keysIn(batch: Batch): readonly string[] {
    const { by, n } = this.options;
    const { names } = this.template;
    if (isSchemaless(batch)) return [];
    if (by === undefined) return n === undefined ? batch.pick(names).names : batch.names;
    const keys = selectNames(by, batch);
    if (n === undefined) this.template.check(keys);
    return keys;
  }

  /** Adds every row to the sorter, with the index of its file as its `POSITION`. */
  private async assignFiles(keys: readonly string[], sorter: Sorter) {
    const { n } = this.options;
    const table = new KeyTable(keys.length, "value");
    const lease = this.context.lease();
    for (const batch of this.store.batches()) {
      const columns = keyColumns(batch, keys);
      const files = n === undefined ? table.encode(columns, batch.length) : bucketsOf(columns, batch.length, n, SALT);
      lease.require(table.byteLength, "the keys to split by");
      sorter.add(batch.with(POSITION, new NumberVector("int", new Float64Array(files))));
      await this.yieldToEvents();
    }
    this.store.clear();
    const labels = table.keys().map(labelsOf);
    const labelsAt = (file: number) => (n === undefined ? labels.map((column) => column[file]) : [String(file + 1)]);
    return { count: n ?? table.size, labelsAt };
  }

  private async writeFile(path: string, batches: Iterable<Batch>): Promise<void> {
    const { plan } = this.sinkFor(path);
    const context = this.context.child();
    const driver = await Driver.open(plan.format, context);
    const output = await plan.open(context);
    const send = async (results: Results<Uint8Array>) => {
      for await (const bytes of results) {
        await output.write(bytes);
        await this.yieldToEvents();
      }
    };
    for (const batch of batches) await send(await driver.push(batch));
    for (const results of driver.end()) await send(await results);
    await output.commit();
    context.close();
    await this.yieldToEvents();
  }

  /** Yields to the event loop now and then, so that an abort or a signal is noticed. */
  private async yieldToEvents(): Promise<void> {
    await setImmediate();
    if (this.context.isClosed) throw new WeirError("IO", "the job ended before split had written its files.");
  }
}

/** Differs from the hash seeds of spill partitions, so that a file which is grouped later still spreads over them all. */
const SALT = 0x5b117;

/** Cuts rows that are sorted by file into the rows of one file after another. */
class RowsByFile {
  private readonly batches: Iterator<Batch>;
  private current: { rows: Batch; files: Float64Array } | undefined;
  private start = 0;

  constructor(
    sorted: Iterable<Batch>,
    private readonly empty: Batch,
  ) {
    this.batches = sorted[Symbol.iterator]();
    this.advance();
  }

  *rowsOf(file: number): Iterable<Batch> {
    if (this.current?.files[this.start] !== file) yield this.empty;
    while (this.current?.files[this.start] === file) {
      const { start } = this;
      const { rows, files } = this.current;
      while (files[this.start] === file) this.start++;
      yield rows.slice(start, this.start);
      if (this.start === rows.length) this.advance();
    }
  }

  private advance(): void {
    const { done, value } = this.batches.next();
    this.current = done ? undefined : { rows: value.omit([POSITION]), files: positionsOf(value) };
    this.start = 0;
  }
}
