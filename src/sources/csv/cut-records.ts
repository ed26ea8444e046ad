import type { RecordBlock } from "../../stream/blocks/framing.js";
import { RecordSplitter } from "./record-splitter.js";
import { kindOf, type ScanRules } from "./scan-block.js";

/** Cuts a block after `count` records. Blank lines and comments are not counted. */
export function cutRecords(block: RecordBlock, count: number, rules: ScanRules): [RecordBlock, RecordBlock] {
  const { bytes, line } = block;
  const { at, lines } =
    count >= block.lines ? { at: bytes.length, lines: block.lines } : passRecords(block, count, rules);
  return [
    { bytes: bytes.subarray(0, at), line, lines },
    { bytes: bytes.subarray(at), line: line + lines, lines: block.lines - lines },
  ];
}

/** Holds blocks back until they are known not to reach into the last `size` records. */
export class Footer {
  private readonly held: RecordBlock[] = [];
  /** The records that each held block has, counted up to `size`, and their sum. */
  private readonly counts: number[] = [];
  private total = 0;

  constructor(
    private readonly size: number,
    private readonly rules: ScanRules,
  ) {}

  /** Adds a block, and returns those that are now known to hold no footer. */
  push(block: RecordBlock): RecordBlock[] {
    if (this.size === 0) return [block];
    const count = passRecords(block, this.size, this.rules).count;
    this.held.push(block);
    this.counts.push(count);
    this.total += count;
    const released: RecordBlock[] = [];
    while (this.total - this.counts[0] >= this.size) {
      this.total -= this.counts.shift() ?? 0;
      released.push(...this.held.splice(0, 1));
    }
    return released;
  }

  /** The data that is still held. Only the first block can have any. */
  finish(): RecordBlock[] {
    const [first] = this.held;
    if (first === undefined) return [];
    const inFooter = this.size - (this.total - this.counts[0]);
    const kept = passRecords(first, Infinity, this.rules).count - inFooter;
    return kept > 0 ? [cutRecords(first, kept, this.rules)[0]] : [];
  }
}

function passRecords(
  { bytes }: RecordBlock,
  most: number,
  rules: ScanRules,
): { at: number; lines: number; count: number } {
  const splitter = new RecordSplitter(rules.dialect);
  let [at, lines, count] = [0, 0, 0];
  while (at < bytes.length && count < most) {
    if (kindOf(splitter, bytes, at, rules) !== "skipped") count++;
    at = splitter.next;
    lines += splitter.lines;
  }
  return { at, lines, count };
}
