import { readSync } from "node:fs";
import { CR, LF } from "../../columns/bytes/ascii.js";
import { advise } from "../../errors/advice.js";
import { ioError, WeirError } from "../../errors/weir-error.js";
import type { Arena } from "../../kernels/arena.js";
import { cutBlocks, type Framer, type RecordBlock } from "./framing.js";

/** The rest of a regular file, cut into byte ranges that any thread can read. It is plain data. */
export interface FileRanges {
  readonly file: string;
  readonly descriptor: number;
  /** The start of a record, and its line. */
  readonly start: number;
  readonly line: number;
  readonly end: number;
  readonly rangeSize: number;
}

/** What the threads that read one file share: two counters, then the offset and the line at which the checked ranges end. */
export type RangeCursor = SharedArrayBuffer;

const [TAKEN, CHECKED] = [0, 1];
/** The value of `CHECKED` once a range has failed, so that no thread waits for it. */
const BROKEN = -1;
/** How far before its range a thread looks for the end of a line. */
const LOOK_BACK = 1 << 12;
const TIMEOUT_MS = 120_000;

export function startCursor({ start, line }: FileRanges): RangeCursor {
  const cursor = new SharedArrayBuffer(24);
  new Float64Array(cursor, 8).set([start, line]);
  return cursor;
}

export function rangeCount({ start, end, rangeSize }: FileRanges): number {
  return Math.ceil((end - start) / rangeSize);
}

/**
 * One thread's reader of a file that several read at once. A range holds the records that end in it.
 *
 * Only reading from the start tells a line break in quotes from the end of a record. So a thread guesses that its first
 * record follows the last line end before its range, and cuts the range into records on that guess. It then checks the
 * guess against where the range before really ended, and cuts again if it was wrong. That range was taken earlier, so the
 * wait is short, and it also gives the true line numbers.
 */
export class RangeReader {
  private readonly counters: Int32Array;
  private readonly checked: Float64Array;

  constructor(
    private readonly ranges: FileRanges,
    private readonly frame: Framer,
    cursor: RangeCursor,
  ) {
    this.counters = new Int32Array(cursor, 0, 2);
    this.checked = new Float64Array(cursor, 8);
  }

  /** Claims the next unread range, if one is left. Call `read` at once: other threads will wait for this range. */
  take(): number | undefined {
    const index = Atomics.add(this.counters, TAKEN, 1);
    return index < rangeCount(this.ranges) ? index : undefined;
  }

  /** The blocks of a range that was taken, whose bytes lie in `arena`. A failure comes after the blocks before it. */
  read(index: number, arena: Arena): Iterable<RecordBlock> {
    try {
      return this.checkedBlocks(index, arena);
    } catch (error) {
      this.awaitTurn(index);
      this.pass(BROKEN);
      throw error;
    }
  }

  private checkedBlocks(index: number, arena: Arena): RecordBlock[] {
    const { start, end, rangeSize, file } = this.ranges;
    const from = start + index * rangeSize;
    const to = Math.min(from + rangeSize, end);
    const isLast = to === end;
    const isKnown = Atomics.load(this.counters, CHECKED) === index;
    let first = isKnown ? this.checked[0] : Math.max(start, from - LOOK_BACK);
    let bytes = this.bytesOf(first, to, arena);

    const guess = first + bytes.lastIndexOf(LF, Math.max(from - first - 1, 0)) + 1;
    const guessed =
      isKnown || guess === first ? undefined : cutBlocks(bytes.subarray(guess - first), this.frame, isLast, 0);
    if (!this.awaitTurn(index)) return [];
    const [offset, line] = this.checked;
    if (offset < first) [first, bytes] = [offset, this.bytesOf(offset, to, arena)];
    const blocks =
      guessed && guess === offset
        ? guessed.map((block) => ({ ...block, line: block.line + line }))
        : cutBlocks(bytes.subarray(offset - first), this.frame, isLast, line, file);

    for (const block of blocks) {
      this.checked[0] += block.bytes.length;
      this.checked[1] += block.lines;
    }
    this.pass(index + 1);
    return blocks;
  }

  /** False if an earlier range has failed. */
  private awaitTurn(index: number): boolean {
    for (
      let checked = Atomics.load(this.counters, CHECKED);
      checked !== index;
      checked = Atomics.load(this.counters, CHECKED)
    ) {
      if (checked === BROKEN) return false;
      if (Atomics.wait(this.counters, CHECKED, checked, TIMEOUT_MS) === "timed-out") {
        this.pass(BROKEN);
        throw new WeirError("WORKER", `a thread has stopped reading. Try ${advise("threads", 1)}.`, {
          file: this.ranges.file,
        });
      }
    }
    return true;
  }

  private pass(checked: number): void {
    Atomics.store(this.counters, CHECKED, checked);
    Atomics.notify(this.counters, CHECKED);
  }

  /** Reads a byte range, and adds a final line end if the file lacks one. */
  private bytesOf(from: number, to: number, arena: Arena): Buffer {
    const { descriptor, end, file } = this.ranges;
    const size = to - from;
    const bytes = arena.bytes(size + 1);
    try {
      for (let done = 0, count = 0; done < size; done += count) {
        count = readSync(descriptor, bytes, done, size - done, from + done);
        if (count === 0) throw new Error("it was cut short while it was being read. Run the job again.");
      }
    } catch (cause) {
      throw ioError("read", file, cause);
    }
    bytes[size] = LF;
    return bytes.subarray(0, to === end && bytes[size - 1] !== LF && bytes[size - 1] !== CR ? size + 1 : size);
  }
}
