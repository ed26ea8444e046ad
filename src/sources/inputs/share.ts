import { Batch } from "../../columns/batch/batch.js";
import { advise } from "../../errors/advice.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import { batchOf } from "../../stream/blocks/source-plan.js";
import type { Context } from "../../stream/context/context.js";
import { originOf } from "../bytes/record-blocks.js";

/** The range of one file that belongs to a share, as fractions of the file. It may reach past either end. */
interface FileRange {
  readonly from: number;
  readonly to: number;
  readonly fileSize: number;
}

/** Lays files end to end, and returns the range of each that lies in share `I/N` of all their bytes. */
export function rangesOfPart(part: string, sizes: readonly (number | undefined)[]): FileRange[] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(String(part))?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) {
    throw badOption(`${advise("part")} must be I/N with I from 1 to N, as in 2/8, not ${quoted(String(part))}.`);
  }
  if (!sizes.every((size) => size !== undefined)) {
    throw badOption(`${advise("part")} needs regular files that exist. Check the paths, or save the stream to a file.`);
  }
  const total = sizes.reduce((sum, size) => sum + size, 0);
  // Neighbouring shares compute their common border alike, which is why they add up to the input exactly.
  const border = (share: number) => (share === count ? Infinity : Math.floor((total * share) / count));
  let start = 0;
  return sizes.map((fileSize) => {
    const [from, to] = [border(index - 1), border(index)].map((at) => (at - start) / Math.max(fileSize, 1));
    start += fileSize;
    return { from, to: to >= 1 ? Infinity : to, fileSize };
  });
}

/** A file up to this size is measured in a first pass, which costs little and makes its shares even. */
const SMALL_FILE = 8 << 20;

type Pieces = AsyncIterable<Batch | Block>;

/**
 * The rows of one file that lie in a range, and one piece at least. Blocks before it are cut but not parsed, since only
 * reading from the start tells a line break in quotes from the end of a record, and gives true line numbers.
 */
export async function* within(range: FileRange, read: (context: Context) => Pieces, context: Context): Pieces {
  const isOutside = range.from >= 1 || range.to <= 0;
  let [from, to] = isOutside ? [Infinity, 0] : [0, Infinity];
  let isFirst = true;
  let start = 0;
  for await (const piece of read(context)) {
    if (isFirst && !isOutside && (range.from > 0 || range.to < 1)) {
      const isPlain = !(piece instanceof Batch) && originOf(piece.task.bytes) && range.fileSize > SMALL_FILE;
      const total = isPlain ? range.fileSize : await measureAll(read, context);
      [from, to] = [range.from * total, range.to * total];
    }
    const size = measure(piece);
    const isOwned = start >= from && start < to;
    if (isOwned && start + size <= to) yield piece instanceof Batch ? piece : { ...piece, rest: undefined };
    else if (isFirst || (start < to && start + size > from)) {
      // What parsing notes, such as bad rows, is reported by the share in which the piece starts.
      const batch = isOwned || piece instanceof Batch ? batchOf(piece) : piece.parse().batch;
      const rowAt = (at: number) =>
        Math.ceil(Math.min(Math.max((at - start) / Math.max(size, 1), 0), 1) * batch.length);
      yield batch.slice(rowAt(from), rowAt(to));
    }
    isFirst = false;
    start += size;
    if (start >= to) return;
  }
}

function measure(piece: Batch | Block): number {
  return piece instanceof Batch ? piece.length : piece.task.bytes.length;
}

async function measureAll(read: (context: Context) => Pieces, context: Context): Promise<number> {
  const preview = context.silent();
  let total = 0;
  for await (const piece of read(preview)) total += measure(piece);
  preview.close();
  return total;
}
