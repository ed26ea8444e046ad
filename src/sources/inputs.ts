import { Batch } from "../columns/batch.js";
import type { PoolOption } from "../columns/pool-policy.js";
import { oneOf, wholeNumber } from "../columns/suggest.js";
import { quoted, WeirError } from "../errors.js";
import type { Context } from "../stream/context.js";
import { type Block, batchOf } from "../stream/source.js";
import { type Arrangement, arrange } from "./arrangement.js";
import type { ByteReader } from "./byte-reader.js";
import { decompressed } from "./decompress.js";
import { fileSize, type Input, nameOf, openInput } from "./input.js";
import { stretchesOf, within } from "./share.js";

/** The options of every reader. */
export interface InputOptions {
  /**
   * How the columns of several inputs must agree: the `same` names in any order (the default), the same names in the
   * same `order`, or not at all, keeping their `union` or those in which they `intersect`.
   */
  readonly concat?: "same" | "order" | "union" | "intersect";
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

/** Reads inputs one after another as one table. Only one is open at a time. */
export async function* readInputs(
  input: Input | readonly Input[],
  options: InputOptions,
  context: Context,
  readFormat: FormatReader,
): AsyncGenerator<Batch | Block> {
  const inputs: readonly Input[] = Array.isArray(input) ? input : [input];
  const concat = oneOf("concat", options.concat ?? "same", ["same", "order", "union", "intersect"]);
  const sizes = inputs.map(fileSize);
  if (sizes.every((size) => size !== undefined)) context.settings.onSize?.(sizes.reduce((sum, size) => sum + size, 0));

  async function* wholeOf(one: Input, parent: Context): AsyncGenerator<Batch | Block> {
    const own = parent.child();
    try {
      const reader = await decompressed(await openInput(one, own), own);
      reader.blockSize = own.settings.blockSize;
      yield* readFormat(reader, own, inputs.length === 1);
    } finally {
      own.close();
    }
  }
  const stretches = options.part === undefined ? undefined : stretchesOf(options.part, sizes);
  async function* piecesOf(index: number, parent: Context): AsyncGenerator<Batch | Block> {
    const whole = (own: Context) => wholeOf(inputs[index], own);
    yield* stretches ? within(stretches[index], whole, parent) : whole(parent);
  }
  const open = async (index: number, parent: Context): Promise<Opened> => {
    const rest = piecesOf(index, parent);
    const { value: piece = new Batch([], []) } = await rest.next();
    if (piece instanceof Batch) return { first: piece, piece, rest };
    // The block is parsed now for its names, but its bad rows wait their turn behind those of earlier blocks.
    const parsed = piece.parse();
    return { first: parsed.batch, piece: { ...piece, parse: () => parsed }, rest };
  };

  async function* all(): AsyncGenerator<Batch | Block> {
    if (inputs.length === 1 && options.fileColumn === undefined) return yield* piecesOf(0, context);
    const opened = new Map<number, Opened>();
    let names: readonly string[] | undefined;
    if (concat === "union" || concat === "intersect") {
      // The columns must be known before the first row. A file is opened for a look; a stream has to stay open.
      for (const index of inputs.keys()) {
        const isFile = sizes[index] !== undefined;
        const look = isFile ? context.silent() : context;
        const { first, ...others } = await open(index, look);
        if (isFile) look.close();
        else opened.set(index, { first, ...others });
        if (first.names.length > 0) names = combine(names ?? first.names, first.names, concat);
      }
    }
    if (inputs.length === 0) yield new Batch([], []);
    for (const [index, one] of inputs.entries()) {
      const { first, piece, rest } = opened.get(index) ?? (await open(index, context));
      if (first.names.length === 0 && first.length === 0 && (names !== undefined || index + 1 < inputs.length))
        continue;
      names ??= first.names;
      const file = nameOf(one) ?? "-";
      if (concat === "same" || concat === "order") checkNames(names, first.names, concat, file);
      const arrangement: Arrangement = {
        names,
        dropOthers: concat === "intersect",
        fileColumn: options.fileColumn,
        file,
      };
      yield arranged(piece, arrangement);
      for await (const next of rest) yield arranged(next, arrangement);
    }
  }
  yield* options.limit === undefined ? all() : limited(all(), wholeNumber("limit", options.limit));
}

interface Opened {
  readonly first: Batch;
  /** The piece that `first` is parsed from. */
  readonly piece: Batch | Block;
  readonly rest: AsyncIterable<Batch | Block>;
}

function combine(known: readonly string[], names: readonly string[], concat: "union" | "intersect"): string[] {
  const present = new Set(names);
  return concat === "union" ? [...new Set([...known, ...names])] : known.filter((name) => present.has(name));
}

function checkNames(wanted: readonly string[], names: readonly string[], concat: "same" | "order", file: string): void {
  const [wantedSet, nameSet] = [new Set(wanted), new Set(names)];
  const lacking = wanted.find((name) => !nameSet.has(name));
  const extra = names.find((name) => !wantedSet.has(name));
  const moved = concat === "order" ? names.find((name, index) => name !== wanted[index]) : undefined;
  const column = lacking ?? extra ?? moved;
  if (column === undefined) return;
  const reason =
    column === lacking || column === extra
      ? `column ${quoted(column)} is ${column === lacking ? "in the first input but not here" : "here but not in the first input"}. Use --concat union or --concat intersect.`
      : `column ${quoted(column)} stands elsewhere in the first input. Use --concat same to match columns by name.`;
  throw new WeirError("SCHEMA_MISMATCH", reason, { file, column });
}

function arranged(piece: Batch | Block, arrangement: Arrangement): Batch | Block {
  if (piece instanceof Batch) return arrange(piece, arrangement);
  const task = { ...piece.task, arrangement };
  return {
    task,
    parse() {
      const { batch, notes } = piece.parse();
      return { batch: arrange(batch, arrangement), notes };
    },
    accept: (notes) => piece.accept(notes),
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
