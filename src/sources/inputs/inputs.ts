import { Batch, isSchemaless } from "../../columns/batch/batch.js";
import type { PoolOption } from "../../columns/dictionary/pool-policy.js";
import { wholeNumber } from "../../errors/options.js";
import { badOption } from "../../errors/weir-error.js";
import { Tracker } from "../../inference/tracker.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import { batchOf } from "../../stream/blocks/source-plan.js";
import type { Context } from "../../stream/context/context.js";
import { SCHEMALESS } from "../../stream/driver.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { decompressed } from "../bytes/decompress.js";
import { checkExists, fileSize, type Input, nameOf, openInput } from "../bytes/input.js";
import type { Arrangement, Changes } from "./arrangement.js";
import { withChanges } from "./arrangement.js";
import { type Concat, checkConcat, concatNames } from "./concat-names.js";
import { rangesOfPart, within } from "./share.js";

/** The options of every reader. */
export interface InputOptions {
  /** How the columns of several inputs must agree. By default they have the `same` names, in any order. */
  readonly concat?: Concat;
  /** The name of a last column that holds each row's file. */
  readonly fileColumn?: string;
  readonly pool?: PoolOption;
  /** The most rows to read. */
  readonly limit?: number;
  /** Reads only the I-th of N shares of the files, as in `"2/8"`. In order, the shares add up to the input exactly. */
  readonly part?: string;
}

export const INPUT_OPTIONS = ["concat", "fileColumn", "pool", "limit", "part"] as const;

/** Reads one input of some format, and gives one piece at least. `isAlone` is false when other inputs may widen its types. */
export type FormatReader = (reader: ByteReader, context: Context, isAlone: boolean) => AsyncIterable<Batch | Block>;

const MOST_FILES_AHEAD = 64;
const MOST_BYTES_AHEAD = 4 << 20;
/** About what a reader looks at to infer types. */
const HEAD_BYTES = 1 << 20;

/** Reads inputs one after another as one table. Only one is open at a time. */
export async function* readInputs(
  input: Input | readonly Input[],
  options: InputOptions,
  context: Context,
  readFormat: FormatReader,
): AsyncGenerator<Batch | Block> {
  const inputs: readonly Input[] = Array.isArray(input) ? input : [input];
  const concat = checkConcat(options.concat);
  if (inputs.length === 0) throw badOption("the list of inputs is empty. Name one at least.");
  // A mistyped last file should not cost the time that the others take.
  if (inputs.length > 1) inputs.forEach(checkExists);
  const isLimited = options.limit !== undefined;
  const sizes = inputs.map(fileSize);
  if (sizes.every((size) => size !== undefined)) context.settings.onSize?.(sizes.reduce((sum, size) => sum + size, 0));

  const tracker = context.settings.tracker ?? new Tracker();

  async function* wholeOf(one: Input, parent: Context): AsyncGenerator<Batch | Block> {
    // Rows past a limit must not affect the types of earlier ones, and a preview cannot tell which they are.
    const own = parent.child({
      ...parent.settings,
      tracker: isLimited && parent !== context ? undefined : tracker,
    });
    try {
      const reader = await decompressed(await openInput(one, own), own);
      reader.blockSize = own.settings.blockSize;
      yield* readFormat(reader, own, inputs.length === 1);
    } finally {
      own.close();
    }
  }
  const ranges = options.part === undefined ? undefined : rangesOfPart(options.part, sizes);
  async function* piecesOf(index: number, parent: Context): AsyncGenerator<Batch | Block> {
    const whole = (own: Context) => wholeOf(inputs[index], own);
    yield* ranges ? within(ranges[index], whole, parent) : whole(parent);
  }
  const open = async (index: number, parent: Context): Promise<Opened> => {
    const rest = piecesOf(index, parent);
    for (let next = await rest.next(); !next.done; next = await rest.next()) {
      const piece = parsedAhead(next.value);
      const first = piece instanceof Batch ? piece : piece.parse().batch;
      if (!isSchemaless(first)) return { first, piece, rest };
      batchOf(piece);
    }
    return { first: SCHEMALESS, piece: SCHEMALESS, rest };
  };

  /** Feeds the tracker the heads of the next few files, so that small files are typed as one. */
  async function lookAhead(): Promise<void> {
    let bytes = 0;
    for (const [index, one] of inputs.slice(1, MOST_FILES_AHEAD).entries()) {
      const size = one instanceof Uint8Array ? one.length : sizes[index + 1];
      if (size === undefined) continue;
      const preview = context.silent();
      // An error in the file is reported when the file is really read.
      await wholeOf(one, preview)
        .next()
        .catch(() => {});
      preview.close();
      bytes += Math.min(size, HEAD_BYTES);
      // Formats that state their types leave nothing to track.
      if (bytes >= MOST_BYTES_AHEAD || (size > HEAD_BYTES && tracker.columns.length === 0)) return;
    }
  }

  async function* all(): AsyncGenerator<Batch | Block> {
    if (inputs.length === 1 && options.fileColumn === undefined) return yield* piecesOf(0, context);
    const opened = new Map<number, Opened>();
    let names: readonly string[] | undefined;
    if (concat === "union" || concat === "intersect") {
      // The columns are needed before the first row. A file is opened just for its names; a stream stays open.
      for (const index of inputs.keys()) {
        const isFile = sizes[index] !== undefined;
        const preview = isFile ? context.silent() : context;
        const { first, ...others } = await open(index, preview);
        if (isFile) preview.close();
        else opened.set(index, { first, ...others });
        if (first.names.length > 0) names = concatNames(names ?? first.names, first.names, concat);
      }
    } else if (!isLimited) await lookAhead();
    for (const [index, one] of inputs.entries()) {
      const { first, piece, rest } = opened.get(index) ?? (await open(index, context));
      // An empty input agrees with any other.
      if (isSchemaless(first) && (names !== undefined || index + 1 < inputs.length)) continue;
      names ??= first.names;
      const file = nameOf(one) ?? "-";
      if (concat === "same" || concat === "order") concatNames(names, first.names, concat, file);
      const arrangement: Arrangement = {
        names,
        dropOthers: concat === "intersect",
        fileColumn: options.fileColumn,
        file,
      };
      yield changed(piece, { arrangement });
      for await (const next of rest) yield changed(next, { arrangement });
    }
  }
  const { needed } = context.settings;
  for await (const piece of options.limit === undefined ? all() : limited(all(), wholeNumber("limit", options.limit))) {
    yield needed ? changed(piece, { needed }) : piece;
  }
}

interface Opened {
  readonly first: Batch;
  /** The piece that `first` is parsed from. */
  readonly piece: Batch | Block;
  readonly rest: AsyncIterable<Batch | Block>;
}

/** A block that is parsed now, for its names. Its bad rows are still reported after those of earlier blocks. */
function parsedAhead(piece: Batch | Block): Batch | Block {
  if (piece instanceof Batch) return piece;
  const parsed = piece.parse();
  return { ...piece, parse: (records) => (records === undefined ? parsed : piece.parse(records)) };
}

function changed(piece: Batch | Block, changes: Changes): Batch | Block {
  if (piece instanceof Batch) return withChanges(piece, changes);
  return {
    task: { ...piece.task, ...changes },
    parse(records) {
      const { batch, notes } = piece.parse(records);
      return { batch: withChanges(batch, changes), notes };
    },
    accept: piece.accept,
    rest: piece.rest,
  };
}

async function* limited(pieces: AsyncIterable<Batch | Block>, limit: number): AsyncGenerator<Batch> {
  let left = limit;
  for await (const piece of pieces) {
    const batch = batchOf(piece).slice(0, left);
    left -= batch.length;
    yield batch;
    if (left === 0) return;
  }
}
